import { z } from 'zod';
import { InputError } from '../../support/errors.ts';
import { Random } from '../../support/random.ts';
import { defineLearner, type TargetColumn } from '../learner.ts';
import { byteColumns } from '../trees/columns.ts';
import {
  averagedLeaf,
  checkTreeCount,
  ensembles,
  maxDepthSetting,
  minLeafSetting,
  predictEnsembles,
  storeTree,
} from '../trees/ensemble.ts';
import { growTree } from '../trees/grow.ts';
import { quantizeEnsembles } from '../trees/quantize.ts';

const settings = z.strictObject({
  kind: z.literal('forest'),
  trees: z.int().min(1).max(65_535).default(500).describe('Trees for each target.'),
  maxDepth: maxDepthSetting.default(64),
  minLeaf: minLeafSetting,
  featuresPerSplit: z
    .union([z.literal('auto'), z.int().min(1)])
    .default('auto')
    .describe(
      'How many features each split draws from. "auto" is a third of them for a rating, and their square root for classes.',
    ),
  maxLeaves: z
    .int()
    .min(2)
    .max(100_000_000)
    .default(140_000)
    .describe(
      'The most leaves in the whole forest, shared evenly among its trees. A leaf costs 12 bytes on a board.',
    ),
});

/** Each tree grows on its own bootstrap sample. Ratings are averaged, and classes voted on. */
export const forest = defineLearner({
  settings,
  learned: z.strictObject({ kind: settings.shape.kind, ensembles }),

  fit({ kind, trees: treeCount, featuresPerSplit, ...limits }, data) {
    const total = treeCount * data.targets.length;
    checkTreeCount(total, 'trees');
    const maxLeaves = Math.floor(limits.maxLeaves / total);
    if (maxLeaves < 2) {
      throw new InputError(
        `A forest of ${total} trees needs at least ${2 * total} leaves, and maxLeaves is ${limits.maxLeaves}. Raise it, or lower trees.`,
      );
    }
    const columns = byteColumns(data);
    const random = new Random(data.seed);
    let grownCount = 0;
    let stuntedCount = 0;
    const ensembles = data.targets.map((target) => {
      const count =
        featuresPerSplit === 'auto' ? usualDraw(target, data.features.length) : featuresPerSplit;
      const rules = { ...limits, maxLeaves, draw: { count, random } };
      const trees = Array.from({ length: treeCount }, () => {
        const grown = growTree(columns, target, rules, bootstrap(data.rowCount, random));
        if (grown.stunted) stuntedCount++;
        data.reporter.progress('Growing trees', ++grownCount, total);
        return storeTree(grown, (node) => averagedLeaf(node, target, treeCount));
      });
      return { classCount: target.classCount, base: 0, trees };
    });
    if (stuntedCount > total / 2) {
      data.reporter.warn(
        `Most trees stopped at ${maxLeaves} leaves, their share of maxLeaves. For deeper trees, lower trees, or raise maxLeaves if the board has room.`,
      );
    }
    return { kind, ensembles };
  },

  predict: predictEnsembles,
  quantize: quantizeEnsembles,
});

function usualDraw({ classCount }: TargetColumn, featureCount: number): number {
  return Math.max(Math.floor(classCount ? Math.sqrt(featureCount) : featureCount / 3), 1);
}

/** How many times each row comes up in as many draws as there are rows. */
function bootstrap(rowCount: number, random: Random): Int32Array {
  const draws = new Int32Array(rowCount);
  for (let i = 0; i < rowCount; i++) draws[random.below(rowCount)]++;
  return draws;
}
