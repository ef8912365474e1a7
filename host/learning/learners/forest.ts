// Random forests.

import { z } from 'zod';
import { Job } from '../../support/threads/job.ts';
import { InputError } from '../../support/errors.ts';
import { Random } from '../../support/random.ts';
import { defineLearner, type TargetColumn } from '../learner.ts';
import {
  checkTreeCount,
  ensembles,
  maxDepthSetting,
  minLeafSetting,
  predictEnsembles,
} from '../algorithms/trees/ensemble.ts';
import { FOREST_TREE } from '../algorithms/trees/forest-tree.ts';
import { quantizeEnsembles } from '../algorithms/trees/quantize.ts';

const settings = z.strictObject({
  kind: z.literal('forest'),
  trees: z.int().min(1).max(65_535).default(500).describe('Trees for each target.'),
  maxDepth: maxDepthSetting.default(64),
  minLeaf: minLeafSetting,
  featuresPerSplit: z
    .union([z.literal('auto'), z.int().min(1)])
    .default('auto')
    .describe(
      'How many randomly drawn features each split chooses among. "auto" is a third of them for a rating, and their square root for classes.',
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
    const { inputs, rowCount, features, targets } = data;
    const draws = targets.map((target) =>
      featuresPerSplit === 'auto'
        ? defaultFeaturesPerSplit(target, features.length)
        : featuresPerSplit,
    );
    const job = new Job(FOREST_TREE, {
      table: { inputs, rowCount, features, targets },
      rules: { ...limits, maxLeaves },
      draws,
      treeCount,
    });
    const random = new Random(data.seed);
    let grownCount = 0;
    let truncatedCount = 0;
    const ensembles = targets.map(({ classCount }, target) => {
      const items = Array.from({ length: treeCount }, () => ({
        target,
        seed: random.below(2 ** 31),
      }));
      const trees = Array.from(job.map(items), ({ tree, truncated }) => {
        if (truncated) truncatedCount++;
        data.reporter.progress('Growing trees', ++grownCount, total);
        return tree;
      });
      return { classCount, base: 0, trees };
    });
    if (truncatedCount > total / 2) {
      data.reporter.warn(
        `Most trees stopped at ${maxLeaves} leaves, their share of maxLeaves. For deeper trees, lower trees, or raise maxLeaves if the board has room.`,
      );
    }
    return { kind, ensembles };
  },

  predict: predictEnsembles,
  quantize: quantizeEnsembles,
});

function defaultFeaturesPerSplit({ classCount }: TargetColumn, featureCount: number): number {
  return Math.max(Math.floor(classCount ? Math.sqrt(featureCount) : featureCount / 3), 1);
}
