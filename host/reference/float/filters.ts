// Applies IIR and FIR filters, and the db4 discrete wavelet transform, in floating point.

import { newSignal } from './simd/scratch.ts';
import { convolve, split } from './simd/loops.ts';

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

/** Daubechies' wavelet with four vanishing moments: the decomposition filters. */
export const DB4_LOW_PASS = Float64Array.of(
  -0.010597401785069032,
  0.0328830116668852,
  0.030841381835560764,
  -0.18703481171909309,
  -0.027983769416859854,
  0.6308807679298589,
  0.7148465705529157,
  0.2303778133088965,
);
export const DB4_HIGH_PASS = DB4_LOW_PASS.toReversed().map((tap, i) => (i % 2 ? tap : -tap));
const DB4_PAIRS = Float64Array.from([...DB4_LOW_PASS].flatMap((tap, i) => [tap, DB4_HIGH_PASS[i]]));

/** Symmetric extension: the signal with mirrored samples before and after it. */
function extended(signal: Float64Array, before: number, after: number): Float64Array {
  const { length } = signal;
  const longer = newSignal(before + length + after);
  longer.set(signal, before);
  for (let i = 0; i < before; i++) longer[before - 1 - i] = signal[i];
  for (let i = 0; i < after; i++) longer[before + length + i] = signal[length - 1 - i];
  return longer;
}

/** D1, D2 and so on, as `pywt.dwt` gives them with symmetric extension. */
export function* waveletDetails(signal: Float64Array): Generator<Float64Array> {
  for (let approximation = signal; ;) {
    const input = extended(approximation, DB4_LOW_PASS.length - 2, DB4_LOW_PASS.length - 1);
    const [low, high] = split(input, DB4_PAIRS);
    yield high;
    approximation = low;
  }
}
