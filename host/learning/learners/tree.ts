// A single decision tree for each target.

import { z } from 'zod';
import { defineLearner } from '../learner.ts';
import { byteColumns } from '../algorithms/trees/columns.ts';
import {
  averagedLeaf,
  ensembles,
  maxDepthSetting,
  minLeafSetting,
  predictEnsembles,
  storeTree,
} from '../algorithms/trees/ensemble.ts';
import { growTree } from '../algorithms/trees/grow.ts';
import { quantizeEnsembles } from '../algorithms/trees/quantize.ts';

const settings = z.strictObject({
  kind: z.literal('tree'),
  maxDepth: maxDepthSetting.default(64),
  minLeaf: minLeafSetting,
  maxLeaves: z
    .int()
    .min(2)
    .optional()
    .describe('The most leaves in each tree. The splits that gain most are made first.'),
});

export const tree = defineLearner({
  settings,
  learned: z.strictObject({ kind: settings.shape.kind, ensembles }),

  fit({ kind, ...rules }, data) {
    const columns = byteColumns(data);
    return {
      kind,
      ensembles: data.targets.map((target) => {
        const grown = growTree(columns, target, rules);
        const trees = [storeTree(grown, (node) => averagedLeaf(node, target, 1))];
        return { classCount: target.classCount, base: 0, trees };
      }),
    };
  },

  predict: predictEnsembles,
  quantize: quantizeEnsembles,
});
