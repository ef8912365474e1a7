// Turns a model's scores into predictions.

import { clamp } from './arithmetic.ts';

export interface ModelOutput {
  /** Intermediate results that the module also reports. */
  workings: { name: string; value: number }[];
  predictions: number[];
}

export function asRating(value: number): number {
  return clamp(value, 0, 2 ** 14);
}

/** round(value * gain / 2^bits), for products beyond what a double holds exactly. */
export function scaleRound(value: number, gain: number, bits: number): number {
  return Number((BigInt(value) * BigInt(gain) + 2n ** BigInt(bits - 1)) >> BigInt(bits));
}

/** The scores are in the order of the targets: one for a rating, or one for each class. */
export function fromScores(
  scores: number[],
  classCounts: number[],
  rating: (score: number, target: number) => number,
): ModelOutput {
  const remaining = [...scores];
  return {
    workings: scores.map((value, index) => ({ name: `score ${index + 1}`, value })),
    predictions: classCounts.map((classCount, target) => {
      const own = remaining.splice(0, Math.max(classCount, 1));
      return classCount ? own.indexOf(Math.max(...own)) : asRating(rating(own[0], target));
    }),
  };
}
