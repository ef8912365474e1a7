// A discrete wavelet transform with eight Q15 taps and symmetric extension, a level at a time.

import { copy, fir, narrow } from '../kernels';
import { WINDOW_SAMPLES } from '../settings';
import { HELD, WORK } from './memory';
import { setPart } from './part';
import { WINDOW, windowExponent } from './window';

const TAPS = 8;
const APPROXIMATION = HELD + TAPS * 2;
let length = 0;
let exponent = 0;

function mirrorEnds(): void {
  const end = APPROXIMATION + length * 2;
  for (let at = 0; at < (TAPS - 1) * 2; at += 2) {
    store<i16>(APPROXIMATION - 2 - at, load<i16>(APPROXIMATION + at));
    store<i16>(end + at, load<i16>(end - 2 - at));
  }
}

/** Filters the approximation into WORK at half its rate, and returns the new length. */
function halve(taps: usize): i32 {
  const count = (length + TAPS - 1) >> 1;
  fir(WORK, APPROXIMATION - (TAPS - 2) * 2, count, 2, taps, TAPS);
  return count;
}

export function startWavelet(): void {
  copy(APPROXIMATION, WINDOW, (WINDOW_SAMPLES + 1) >> 1);
  length = WINDOW_SAMPLES;
  exponent = windowExponent;
  mirrorEnds();
}

export function takeDetail(highPass: usize): void {
  setPart(WORK, halve(highPass), exponent - 15);
}

export function descendLevel(lowPass: usize): void {
  length = halve(lowPass);
  exponent += narrow(APPROXIMATION, WORK, length) - 15;
  mirrorEnds();
}
