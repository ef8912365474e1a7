// Z-scores, fitted on training windows alone.

import { INPUT_LEVELS_PER_UNIT } from './learner.ts';

/** In the units of encoded features. A gain is the Q24 factor that takes a feature to a byte. */
export interface Scaling {
  centres: Int32Array;
  gains: Int32Array;
}

const GAIN_ONE = 2 ** 24;
const LOWEST = -128 / INPUT_LEVELS_PER_UNIT;
const HIGHEST = 127 / INPUT_LEVELS_PER_UNIT;

/** A feature that varies by less than this many codes shows only rounding, and counts as constant. */
const MIN_SPREAD = 4;

export function withinByte(zScore: number): number {
  return Math.min(Math.max(zScore, LOWEST), HIGHEST);
}

export function fitScaling(rows: ArrayLike<number>[], columns: number[]): Scaling {
  // Row by row, as they lie in memory: by columns, every value of a large table misses the cache.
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

/** Unrounded, but limited to what a byte can hold, since the limit is part of the model. */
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
