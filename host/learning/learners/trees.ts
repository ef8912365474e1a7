import { z } from 'zod';
import { defineLearner } from '../learner.ts';
import { byteColumns, type Columns } from '../algorithms/trees/splitter.ts';
import {
  averagedLeaf,
  checkTreeCount,
  constantTree,
  ensembles,
  maxDepthSetting,
  minLeafSetting,
  predictEnsembles,
  quantizeEnsembles,
  storeTree,
  type Tree,
} from '../algorithms/trees/ensemble.ts';
import { growTree, meanOf } from '../algorithms/trees/grow.ts';
import { Job } from '../../support/threads/job.ts';
import { InputError } from '../../support/errors.ts';
import { Random } from '../../support/random.ts';
import { FOREST_TREE } from '../algorithms/trees/forest-tree.ts';
import { mean } from '../../reference/float/statistics.ts';

const treeSettings = z.strictObject({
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
  settings: treeSettings,
  learned: z.strictObject({ kind: treeSettings.shape.kind, ensembles }),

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

const forestSettings = z.strictObject({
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
  settings: forestSettings,
  learned: z.strictObject({ kind: forestSettings.shape.kind, ensembles }),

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
    const draws = targets.map(({ classCount }) => {
      const usual = classCount ? Math.sqrt(features.length) : features.length / 3;
      return featuresPerSplit === 'auto' ? Math.max(Math.floor(usual), 1) : featuresPerSplit;
    });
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

const additiveSettings = z.strictObject({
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

type Boosting = z.infer<typeof additiveSettings>;

/** Least-squares boosting. Each class is fitted against the rest, as a rating of 1 or 0. */
export const additive = defineLearner({
  settings: additiveSettings,
  learned: z.strictObject({ kind: additiveSettings.shape.kind, ensembles }),

  fit(settings, data) {
    const { kind, rounds } = settings;
    const treeCounts = data.targets.map(({ classCount }) => classCount * (rounds + 1) || rounds);
    const total = treeCounts.reduce((sum, count) => sum + count);
    checkTreeCount(total, 'rounds');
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
function boost(settings: Boosting, columns: Columns, values: Float64Array, sum: number): Tree[] {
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
