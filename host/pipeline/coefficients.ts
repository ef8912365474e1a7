// Rounds filters to integers with which the kernels' sums cannot overflow.

import type { Section } from '../reference/float/filters.ts';

/** Q29. A zero at 0 Hz stays exact, so that nothing of an offset leaks through. */
export function quantizeSection([b0, b1, b2, a1, a2]: Section): Int32Array {
  const rounded = Int32Array.from([b0, b1, b2, -a1, -a2], (value) => Math.round(value * 2 ** 29));
  if (Math.abs(b0 + b1 + b2) < 1e-12) rounded[1] = -rounded[0] - rounded[2];
  return rounded;
}

/**
 * Taps for 16-bit samples, oldest first, with as many fraction bits as will keep each within 16
 * bits and their magnitudes below 2^16 in all. A sum is then below 2^31.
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

/** Cosine and sine in Q14, for the first half of a turn in `size` steps. */
export function twiddles(size: number): Int16Array {
  return Int16Array.from({ length: size }, (_, i) => {
    const angle = (2 * Math.PI * Math.floor(i / 2)) / size;
    return Math.round((i % 2 ? Math.sin(angle) : Math.cos(angle)) * 2 ** 14);
  });
}
