// Kernels that move samples and change their format.

import { tableWord } from '../imports/kernels';
import { saturate } from './arithmetic';

export function copy(out: usize, source: usize, words: i32): void {
  for (const end = out + words * 4; out < end; out += 4, source += 4) {
    store<i32>(out, load<i32>(source));
  }
}

export function takeChannel(
  out: usize,
  source: usize,
  count: i32,
  stride: i32,
  origin: usize,
): void {
  const zero = saturate(load<i32>(origin), 24);
  for (const end = out + count * 4; out < end; out += 4, source += stride * 4) {
    store<i32>(out, (saturate(load<i32>(source), 24) - zero) << 4);
  }
}

export function takeBlock(
  samples: usize,
  count: i32,
  rows: i32,
  stride: i32,
  source: usize,
  origins: usize,
): void {
  for (let row = 0; row < rows; row++)
    takeChannel(samples + row * stride * 4, source + row * 4, count, rows, origins + row * 4);
}

/** The right shift after which the samples just fit 16 bits. */
export function shiftTo16(source: usize, count: i32): i32 {
  let magnitudes = 0;
  for (const end = source + count * 4; source < end; source += 4) {
    const sample = load<i32>(source);
    magnitudes |= sample ^ (sample >> 31);
  }
  return 17 - clz(magnitudes);
}

export function narrow(out: usize, source: usize, count: i32): i32 {
  const spare = 16 - shiftTo16(source, count);
  for (const end = out + count * 2; out < end; source += 4, out += 2) {
    store<i16>(out, min((((load<i32>(source) << spare) >> 15) + 1) >> 1, 32767));
  }
  return 16 - spare;
}

export function widen(out: usize, source: usize, count: i32, shift: i32): void {
  for (const end = out + count * 4; out < end; out += 4, source += 2) {
    store<i32>(out, i32(load<i16>(source)) << shift);
  }
}

export function subtract(out: usize, a: usize, b: usize, count: i32): void {
  for (const end = out + count * 4; out < end; out += 4, a += 4, b += 4) {
    store<i32>(out, saturate(load<i32>(a) - load<i32>(b), 21));
  }
}

export function taper(out: usize, source: usize, count: i32, weightTable: i32): void {
  for (let at = 0, pair = 0; at < count * 2; at += 2) {
    pair = at & 2 ? pair >> 16 : tableWord(weightTable + at);
    const product = i32(load<i16>(source + at)) * ((pair << 16) >> 16);
    store<i16>(out + at, saturate((product + (1 << 14)) >> 15, 16));
  }
}
