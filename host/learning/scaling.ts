// Z-scores, fitted on training windows alone.

import { mean, variance } from '../reference/float/statistics.ts';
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
const LEAST_SPREAD = 4;

export function withinByte(zScore: number): number {
  return Math.min(Math.max(zScore, LOWEST), HIGHEST);
}

export function fitScaling(rows: ArrayLike<number>[], columns: number[]): Scaling {
  const scaling = {
    centres: new Int32Array(columns.length),
    gains: new Int32Array(columns.length),
  };
  const values = new Float64Array(rows.length);
  columns.forEach((column, input) => {
    for (let row = 0; row < rows.length; row++) values[row] = rows[row][column];
    const spread = Math.sqrt(variance(values));
    scaling.centres[input] = Math.round(mean(values));
    scaling.gains[input] =
      spread < LEAST_SPREAD ? 0 : Math.round((INPUT_LEVELS_PER_UNIT * GAIN_ONE) / spread);
  });
  return scaling;
}

/** Unrounded, but limited to what a byte can hold, since the limit is part of the model. */
export function zScores(
  { centres, gains }: Scaling,
  row: ArrayLike<number>,
  columns: number[],
): Float32Array {
  const scores = new Float32Array(columns.length);
  for (let input = 0; input < scores.length; input++) {
    const score =
      ((row[columns[input]] - centres[input]) * gains[input]) / (GAIN_ONE * INPUT_LEVELS_PER_UNIT);
    scores[input] = withinByte(score);
  }
  return scores;
}
