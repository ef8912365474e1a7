// Standardizes features to z-scores, with means and deviations from the training windows alone.

import { INPUT_LEVELS_PER_UNIT } from './learner.ts';

/** In the units of encoded features. A gain is the Q24 factor that takes a feature to a byte. */
export interface Scaling {
  centres: Int32Array;
  gains: Int32Array;
}

const GAIN_ONE = 2 ** 24;
const LOWEST = -128 / INPUT_LEVELS_PER_UNIT;
const HIGHEST = 127 / INPUT_LEVELS_PER_UNIT;

/**
 * A standard deviation below this many integer steps is rounding noise: the feature is constant.
 */
const MIN_SPREAD = 4;

/** Clips a z-score to the range that a board's input byte can hold. */
export function withinByte(zScore: number): number {
  return Math.min(Math.max(zScore, LOWEST), HIGHEST);
}

export function fitScaling(rows: ArrayLike<number>[], columns: number[]): Scaling {
  // Summed row by row, because going by columns misses the CPU cache on a large table.
  const sums = new Float64Array(columns.length);
  for (const row of rows) {
    for (let input = 0; input < sums.length; input++) sums[input] += row[columns[input]];
  }
  const means = sums.map((sum) => sum / rows.length);
  const squares = new Float64Array(columns.length);
  for (const row of rows) {
    for (let input = 0; input < squares.length; input++) {
      const deviation = row[columns[input]] - means[input];
      squares[input] += deviation * deviation;
    }
  }
  return {
    centres: Int32Array.from(means, Math.round),
    gains: Int32Array.from(squares, (sum) => {
      const spread = Math.sqrt(sum / rows.length);
      return spread < MIN_SPREAD ? 0 : Math.round((INPUT_LEVELS_PER_UNIT * GAIN_ONE) / spread);
    }),
  };
}

/** The z-scores are not rounded, but they are clipped to a byte's range, as on a board. */
export function zScores(
  { centres, gains }: Scaling,
  row: ArrayLike<number>,
  columns: number[],
  scores = new Float32Array(columns.length),
): Float32Array {
  for (let input = 0; input < scores.length; input++) {
    const score =
      ((row[columns[input]] - centres[input]) * gains[input]) / (GAIN_ONE * INPUT_LEVELS_PER_UNIT);
    scores[input] = withinByte(score);
  }
  return scores;
}
