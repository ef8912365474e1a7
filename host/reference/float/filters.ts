// Applies IIR and FIR filters in floating point.

import { newSignal } from './simd/scratch.ts';
import { convolve } from './simd/loops.ts';

/** A second-order section, with a0 = 1. */
export type Section = [b0: number, b1: number, b2: number, a1: number, a2: number];

/** A cascade of sections with zero initial state, as `scipy.signal.sosfilt`. */
export function filterSections(input: Float64Array, sections: Section[]): Float64Array {
  const signal = newSignal(input.length);
  signal.set(input);
  for (const section of sections) filterInPlace(signal, section);
  return signal;
}

export function filterInPlace(signal: Float64Array, [b0, b1, b2, a1, a2]: Section): Float64Array {
  for (let i = 0, x1 = 0, x2 = 0, y1 = 0, y2 = 0; i < signal.length; i++) {
    const x = signal[i];
    // y1 is used last, so that the processor can compute the other terms before it is ready.
    const y = b0 * x + b1 * x1 + b2 * x2 - a2 * y2 - a1 * y1;
    x2 = x1;
    x1 = x;
    y2 = y1;
    signal[i] = y1 = y;
  }
  return signal;
}

/** The last `count` outputs of a causal FIR filter. */
export function convolveTail(input: Float64Array, taps: Float64Array, count: number): Float64Array {
  return convolve(input.subarray(input.length - count - taps.length + 1), taps);
}
