import { newSignal } from './signal.ts';
import { convolve } from './vectors/loops.ts';

/** A second-order section, with a0 = 1. */
export type Section = [b0: number, b1: number, b2: number, a1: number, a2: number];

/** From rest, as `scipy.signal.sosfilt`. */
export function filterSections(input: Float64Array, sections: Section[]): Float64Array {
  const signal = newSignal(input.length);
  signal.set(input);
  for (const [b0, b1, b2, a1, a2] of sections) {
    for (let i = 0, first = 0, second = 0; i < signal.length; i++) {
      const x = signal[i];
      const y = b0 * x + first;
      first = b1 * x - a1 * y + second;
      second = b2 * x - a2 * y;
      signal[i] = y;
    }
  }
  return signal;
}

/** The last `count` outputs of a causal FIR filter. */
export function convolveTail(input: Float64Array, taps: Float64Array, count: number): Float64Array {
  return convolve(input.subarray(input.length - count - taps.length + 1), taps, 1);
}
