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

export function narrow(out: usize, source: usize, count: i32): i32 {
  const end = source + count * 4;
  let magnitudes = 0;
  for (let at = source; at < end; at += 4) {
    const sample = load<i32>(at);
    magnitudes |= sample ^ (sample >> 31);
  }
  const shift = 17 - clz(magnitudes);
  for (; source < end; source += 4, out += 2) {
    const sample = load<i32>(source);
    store<i16>(out, shift <= 0 ? sample << -shift : min(((sample >> (shift - 1)) + 1) >> 1, 32767));
  }
  return shift;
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
