// Quantizes filter coefficients, to integers small enough that the kernels' sums cannot overflow.

import type { Section } from '../reference/float/filters.ts';

/** A biquad in Q29. A filter that blocks 0 Hz still does so exactly, so no DC offset leaks. */
export function quantizeSection([b0, b1, b2, a1, a2]: Section): Int32Array {
  const rounded = Int32Array.from([b0, b1, b2, -a1, -a2], (value) => Math.round(value * 2 ** 29));
  if (Math.abs(b0 + b1 + b2) < 1e-12) rounded[1] = -rounded[0] - rounded[2];
  return rounded;
}

/**
 * FIR taps for 16-bit samples, oldest first. They get as many fraction bits as keep each tap within
 * 16 bits and the sum of their magnitudes below 2^16, so that an output stays below 2^31.
 */
export function quantizeTaps(
  impulse: Float64Array,
  mostBits = 20,
): { taps: Int16Array; fractionBits: number } {
  for (let fractionBits = mostBits; ; fractionBits--) {
    const rounded = impulse.toReversed().map((tap) => Math.round(tap * 2 ** fractionBits));
    const magnitudes = rounded.map(Math.abs);
    if (Math.max(...magnitudes) < 2 ** 15 && magnitudes.reduce((a, b) => a + b) < 2 ** 16) {
      return { taps: Int16Array.from(rounded), fractionBits };
    }
  }
}

/** FFT twiddle factors: cosine and sine in Q14, for half a circle of `size` steps. */
export function twiddles(size: number): Int16Array {
  return Int16Array.from({ length: size }, (_, i) => {
    const angle = (2 * Math.PI * Math.floor(i / 2)) / size;
    return Math.round((i % 2 ? Math.sin(angle) : Math.cos(angle)) * 2 ** 14);
  });
}
