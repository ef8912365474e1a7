// Rounding coefficients to 16 bits. A polynomial kernel is thousands of times larger for a window
// with an artefact than for a clean one, and so is the cost of rounding that window's coefficient.
// Other coefficients are therefore moved to make up for it.

import { type Kernel, KernelCache, similarity } from './kernel.ts';
import { clamp } from '../../../reference/integer/arithmetic.ts';

export const LARGEST_COEFFICIENT = 2 ** 15 - 1;

/**
 * Only this many of the longest vectors are adjusted. They cause nearly all of the error, and the
 * work grows with the square of their number.
 */
const MAX_ADJUSTED = 2048;
const MAX_SWEEPS = 30;

export type Rounding = (exact: Float64Array) => Int16Array;

export const plainRounding: Rounding = (exact) => Int16Array.from(exact, Math.round);

/** Coordinate descent, in whole steps, on the length of the error in the kernel's feature space. */
export function compensatedRounding(kernel: Kernel, vectors: Float32Array[]): Rounding {
  const lengths = vectors.map((vector) => similarity(kernel, vector, vector));
  const chosen = [...vectors.keys()]
    .filter((vector) => lengths[vector] > 0)
    .sort((a, b) => lengths[b] - lengths[a])
    .slice(0, MAX_ADJUSTED);
  const cache = new KernelCache(
    kernel,
    chosen.map((vector) => vectors[vector]),
  );

  return (exact) => {
    const rounded = plainRounding(exact);
    // What the rounding adds to the decision at each chosen vector.
    const errors = new Float64Array(chosen.length);
    const account = (place: number, change: number): void => {
      if (change === 0) return;
      const similarities = cache.row(place);
      for (let i = 0; i < errors.length; i++) errors[i] += change * similarities[i];
    };
    chosen.forEach((vector, place) => account(place, rounded[vector] - exact[vector]));
    for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
      chosen.forEach((vector, place) => {
        const wanted = Math.round(rounded[vector] - errors[place] / lengths[vector]);
        const next = clamp(wanted, -LARGEST_COEFFICIENT, LARGEST_COEFFICIENT);
        account(place, next - rounded[vector]);
        rounded[vector] = next;
      });
    }
    return rounded;
  };
}
