// Gradient boosting of regression trees.

import { z } from 'zod';
import { mean } from '../../reference/float/statistics.ts';
import { defineLearner } from '../learner.ts';
import { byteColumns, type Columns } from '../algorithms/trees/columns.ts';
import {
  checkTreeCount,
  constantTree,
  ensembles,
  maxDepthSetting,
  minLeafSetting,
  predictEnsembles,
  storeTree,
  type Tree,
} from '../algorithms/trees/ensemble.ts';
import { growTree, meanOf } from '../algorithms/trees/grow.ts';
import { quantizeEnsembles } from '../algorithms/trees/quantize.ts';

const settings = z.strictObject({
  kind: z.literal('additive'),
  rounds: z.int().min(1).max(65_535).default(100).describe('Trees for each rating or class.'),
  shrinkage: z
    .number()
    .positive()
    .max(1)
    .default(0.1)
    .describe("The share of each tree's correction that is applied."),
  maxDepth: maxDepthSetting.default(3),
  minLeaf: minLeafSetting,
});

type Settings = z.infer<typeof settings>;

/** Least-squares boosting. Each class is fitted against the rest, as a rating of 1 or 0. */
export const additive = defineLearner({
  settings,
  learned: z.strictObject({ kind: settings.shape.kind, ensembles }),

  fit(settings, data) {
    const { kind, rounds } = settings;
    const treeCounts = data.targets.map(({ classCount }) => classCount * (rounds + 1) || rounds);
    checkTreeCount(
      treeCounts.reduce((total, count) => total + count),
      'rounds',
    );
    const columns = byteColumns(data);
    const ensembles = data.targets.map(({ classCount, values }) => {
      if (!classCount) {
        return { classCount, base: mean(values), trees: boost(settings, columns, values, 0) };
      }
      const trees = Array.from({ length: classCount }, (_, sum) => {
        // A class that is absent from training scores -1, so that it loses even to negative scores.
        if (!values.includes(sum)) return [constantTree({ sum, value: -1 })];
        const members = values.map((value) => Number(value === sum));
        return [
          constantTree({ sum, value: mean(members) }),
          ...boost(settings, columns, members, sum),
        ];
      });
      return { classCount, base: 0, trees: trees.flat() };
    });
    return { kind, ensembles };
  },

  predict: predictEnsembles,
  quantize: quantizeEnsembles,
});

/** Boosted trees whose sum approximates the values minus their mean. */
function boost(settings: Settings, columns: Columns, values: Float64Array, sum: number): Tree[] {
  const { rounds, shrinkage } = settings;
  const centre = mean(values);
  const residuals = values.map((value) => value - centre);
  return Array.from({ length: rounds }, () => {
    const grown = growTree(columns, { classCount: 0, values: residuals }, settings);
    for (const leaf of grown.leaves) {
      const correction = shrinkage * meanOf(leaf);
      for (let i = leaf.start; i < leaf.end; i++) residuals[grown.rows[i]] -= correction;
    }
    return storeTree(grown, (leaf) => ({ sum, value: shrinkage * meanOf(leaf) }));
  });
}
