// A model that is a sum over trees: its stored form, its float reference, and the table of nodes
// that a board walks.

import { z } from 'zod';
import { count, int32s } from '../../../../codegen/plan/fields.ts';
import { InputError } from '../../../support/errors.ts';
import { float32s, inputByte, type TargetColumn } from '../../learner.ts';
import { meanOf, type TreeNode } from './grow.ts';
import { argmax, largestMagnitude } from '../../vectors.ts';
import { clamp } from '../../../reference/integer/arithmetic.ts';
import type { TreesPlan } from '../../../../codegen/plan/models.ts';
import { RATING_ONE } from '../../../pipeline/encoding.ts';

/** The most trees whose 16-bit leaves are sure to add up within 32 bits. */
const MAX_TREES = 65_535;

const tree = z.strictObject({
  /** For each node in preorder: input * 256 + threshold for a branch, or ~sum for a leaf. */
  tests: int32s,
  /** For a branch, the index of its right child. */
  rights: int32s,
  /** For a leaf, what it adds to its sum. */
  values: float32s,
});

/** A rating is `base` plus one sum of leaves. Classes have a sum each, and the largest wins. */
const ensemble = z.strictObject({ classCount: count, base: z.number(), trees: z.array(tree) });

/** An ensemble for each target. */
export const ensembles = z.array(ensemble);

export type Tree = z.infer<typeof tree>;
type Ensemble = z.infer<typeof ensemble>;

/** A leaf adds `value` to the sum whose index is `sum`: a class, or 0 for a rating. */
interface Leaf {
  sum: number;
  value: number;
}

export const maxDepthSetting = z
  .int()
  .min(1)
  .max(256)
  .describe('The most splits between the root of a tree and a leaf.');

export const minLeafSetting = z
  .int()
  .min(1)
  .default(1)
  .describe('The fewest training windows in a leaf.');

export function checkTreeCount(total: number, setting: string): void {
  if (total <= MAX_TREES) return;
  throw new InputError(
    `The model would have ${total} trees over all its targets, and the limit is ${MAX_TREES}. Lower ${setting}.`,
  );
}

/** A vote for the node's commonest class, or its share of a mean over `treeCount` trees. */
export function averagedLeaf(node: TreeNode, target: TargetColumn, treeCount: number): Leaf {
  return target.classCount
    ? { sum: argmax(node.totals), value: 1 }
    : { sum: 0, value: meanOf(node) / treeCount };
}

export function constantTree({ sum, value }: Leaf): Tree {
  return { tests: Int32Array.of(~sum), rights: Int32Array.of(0), values: Float32Array.of(value) };
}

export function storeTree(
  { root, leaves }: { root: TreeNode; leaves: TreeNode[] },
  leafOf: (node: TreeNode) => Leaf,
): Tree {
  const size = 2 * leaves.length - 1;
  const tests = new Int32Array(size);
  const rights = new Int32Array(size);
  const values = new Float32Array(size);
  let next = 0;
  const store = (node: TreeNode): void => {
    const index = next++;
    if (node.branch) {
      tests[index] = node.branch.input * 256 + node.branch.threshold;
      store(node.branch.left);
      rights[index] = next;
      store(node.branch.right);
    } else {
      const { sum, value } = leafOf(node);
      tests[index] = ~sum;
      values[index] = value;
    }
  };
  store(root);
  return { tests, rights, values };
}

export function predictEnsembles(
  learned: { ensembles: Ensemble[] },
  input: Float32Array,
): number[] {
  const bytes = Uint8Array.from(input, inputByte);
  return learned.ensembles.map(({ classCount, base, trees }) => {
    const sums = new Float64Array(Math.max(classCount, 1));
    for (const { tests, rights, values } of trees) {
      let node = 0;
      for (let test = tests[0]; test >= 0; test = tests[node]) {
        node = bytes[test >> 8] <= (test & 255) ? node + 1 : rights[node];
      }
      sums[~tests[node]] += values[node];
    }
    return classCount ? argmax(sums) : clamp(base + sums[0], 0, 1);
  });
}

const LARGEST_LEAF = 2 ** 15 - 1;
const LEAF_FLAG = 1 << 31;

/** The gain at which a leaf of 1 stands for a rating of 1. */
const UNIT_GAIN = RATING_ONE * 2 ** 24;

/** Thresholds are bytes already. Only the leaves are rounded, to one step for each target. */
export function quantizeEnsembles({ ensembles }: { ensembles: Ensemble[] }): TreesPlan {
  const trees = ensembles.flatMap(({ trees }) => trees);
  const nodes = new Int32Array(trees.reduce((words, tree) => words + wordCount(tree), 0));
  const gains = Int32Array.from(ensembles, gainOf);
  const roots: number[] = [];
  let root = 0;
  let firstSum = 0;
  ensembles.forEach(({ classCount, trees }, target) => {
    for (const tree of trees) {
      roots.push(root);
      writeTree(tree, nodes, root, firstSum, gains[target] / UNIT_GAIN);
      root += wordCount(tree);
    }
    firstSum += Math.max(classCount, 1);
  });
  const bases = Int32Array.from(ensembles, ({ base }) => Math.round(base * RATING_ONE));
  return { kind: 'trees', nodes, roots: Int32Array.from(roots), bases, gains };
}

/** A branch takes two words and a leaf one, and a tree has one more leaf than branches. */
function wordCount({ tests }: Tree): number {
  return (3 * tests.length - 1) / 2;
}

/** The least gain at which every leaf fits 16 bits. The leaves' step is derived from it. */
function gainOf({ trees }: Ensemble): number {
  const largest = largestMagnitude(trees.map(({ values }) => largestMagnitude(values)));
  return Math.max(Math.ceil((largest / LARGEST_LEAF) * UNIT_GAIN), 1);
}

function writeTree(
  { tests, rights, values }: Tree,
  words: Int32Array,
  root: number,
  firstSum: number,
  step: number,
): void {
  const places = new Int32Array(tests.length).fill(root);
  for (let node = 1; node < tests.length; node++) {
    places[node] = places[node - 1] + (tests[node - 1] < 0 ? 1 : 2);
  }
  tests.forEach((test, node) => {
    if (test < 0) {
      const value = Math.round(values[node] / step);
      words[places[node]] = LEAF_FLAG | ((firstSum + ~test) << 16) | (value & 0xffff);
    } else {
      words[places[node]] = test;
      words[places[node] + 1] = places[rights[node]];
    }
  });
}
