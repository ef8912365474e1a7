// k-nearest neighbours. The model is the training windows themselves.

import { z } from 'zod';
import { RATING_ONE } from '../../pipeline/encoding.ts';
import { mean } from '../../reference/float/statistics.ts';
import { nearestRows, type Neighbour, vote } from '../../reference/neighbours.ts';
import { InputError } from '../../support/errors.ts';
import { float32s, float64s, defineLearner, inputByte, type TargetColumn } from '../learner.ts';
import { nearestOfScores } from '../algorithms/nearest/search.ts';

const settings = z.strictObject({
  kind: z.literal('knn'),
  k: z.int().min(1).max(4096).default(1),
  metric: z.enum(['manhattan', 'euclidean']).default('manhattan'),
});

export const knn = defineLearner({
  settings,
  learned: settings.extend({
    rows: float32s,
    targets: z.array(z.strictObject({ classCount: z.int(), values: float64s })),
  }),

  fit(settings, { inputs, rowCount, targets }) {
    if (settings.k > rowCount) {
      throw new InputError(
        `The model asks for ${settings.k} neighbours, and there are only ${rowCount} training windows. Lower k, or add data.`,
      );
    }
    return { ...settings, rows: inputs, targets };
  },

  predict({ rows, k, metric, targets }, input) {
    return answersOf(nearestRows(rows, input, k, metric), targets);
  },

  predictAll({ rows, k, metric, targets }, inputs) {
    return Array.from(nearestOfScores(rows, inputs, k, metric), (found) =>
      answersOf(found, targets),
    );
  },

  quantize({ k, metric, rows, targets }) {
    const bytes = new Uint8Array(rows.length);
    for (let i = 0; i < rows.length; i++) bytes[i] = inputByte(rows[i]);
    const answers = targets.map(({ classCount, values }) =>
      Int16Array.from(values, (value) => (classCount ? value : Math.round(value * RATING_ONE))),
    );
    return { kind: 'knn', k, metric, rows: bytes, answers };
  },
});

function answersOf(neighbours: Neighbour[], targets: TargetColumn[]): number[] {
  return targets.map(({ classCount, values }) =>
    (classCount ? vote : mean)(neighbours.map(({ row }) => values[row])),
  );
}
