// The discrete wavelet transform with db4, in floating point.

import { newSignal } from './simd/scratch.ts';
import { split } from './simd/loops.ts';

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
