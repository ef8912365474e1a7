// Grows one tree by CART, with squared error for a rating and Gini impurity for classes.

import type { TargetColumn } from '../../learner.ts';
import {
  type Columns,
  type Sample,
  type Span,
  type Split,
  type SplitRules,
  splitterOf,
} from './splitter.ts';
import { largestPassing } from '../../ranking.ts';

/** Ratings are rounded to this, so that sums are exact in any order and equal splits really tie. */
const RATING_STEP = 2 ** -30;

export interface GrowthRules extends SplitRules {
  maxDepth: number;
  /** If this limits the tree, the splits that gain most are made first. */
  maxLeaves?: number;
}

export interface TreeNode extends Span {
  depth: number;
  branch?: Split & { left: TreeNode; right: TreeNode };
}

interface GrownTree {
  root: TreeNode;
  leaves: TreeNode[];
  /** A node's rows are those from its start to its end. */
  rows: Int32Array;
  /** Whether `maxLeaves` stopped it. */
  truncated: boolean;
}

/** `draws` says how many times each row counts: once, unless given. */
export function growTree(
  columns: Columns,
  target: TargetColumn,
  rules: GrowthRules,
  draws: Int32Array = new Int32Array(target.values.length).fill(1),
): GrownTree {
  const { maxDepth, minLeaf, maxLeaves = Infinity } = rules;
  const sample = sampleOf(target, draws);
  const bestSplit = splitterOf(columns, sample, rules);
  const bestFirst = maxLeaves < sample.rows.length;
  const leaves: TreeNode[] = [];
  const waiting: { node: TreeNode; split: Split }[] = [];

  const addNode = (start: number, end: number, depth: number): TreeNode => {
    const node = nodeOf(sample, start, end, depth);
    const divisible = depth < maxDepth && node.weight >= 2 * minLeaf && !isPure(sample, node);
    const split = divisible && bestSplit(node);
    if (!split) leaves.push(node);
    else if (!bestFirst) waiting.push({ node, split });
    else waiting.splice(rankOf(split.gain, waiting), 0, { node, split });
    return node;
  };

  const root = addNode(0, sample.rows.length, 0);
  while (leaves.length + waiting.length < maxLeaves) {
    const next = waiting.pop();
    if (!next) break;
    const { node, split } = next;
    const { input, threshold, gain } = split;
    const middle = partition(sample, node, columns.bytes[input], threshold);
    const left = addNode(node.start, middle, node.depth + 1);
    const right = addNode(middle, node.end, node.depth + 1);
    node.branch = { input, threshold, gain, left, right };
  }
  for (const { node } of waiting) leaves.push(node);
  return { root, leaves, rows: sample.rows, truncated: waiting.length > 0 };
}

export function meanOf({ totals, weight }: TreeNode): number {
  return totals[0] / weight;
}

function sampleOf({ classCount, values }: TargetColumn, draws: Int32Array): Sample {
  const size = draws.reduce((count, times) => count + Math.sign(times), 0);
  const sample = {
    rows: new Int32Array(size),
    weights: new Int32Array(size),
    slots: new Int32Array(size),
    amounts: new Float64Array(size),
    slotCount: Math.max(classCount, 1),
  };
  for (let row = 0, i = 0; i < size; row++) {
    if (!draws[row]) continue;
    const amount = classCount ? 1 : Math.round(values[row] / RATING_STEP) * RATING_STEP;
    sample.rows[i] = row;
    sample.weights[i] = draws[row];
    sample.slots[i] = classCount ? values[row] : 0;
    sample.amounts[i++] = amount * draws[row];
  }
  return sample;
}

function nodeOf(sample: Sample, start: number, end: number, depth: number): TreeNode {
  const { weights, slots, amounts } = sample;
  const totals = new Float64Array(sample.slotCount);
  let weight = 0;
  for (let i = start; i < end; i++) {
    weight += weights[i];
    totals[slots[i]] += amounts[i];
  }
  return { start, end, weight, totals, depth, branch: undefined };
}

function isPure({ weights, slots, amounts }: Sample, { start, end }: Span): boolean {
  const first = amounts[start] / weights[start];
  for (let i = start + 1; i < end; i++) {
    if (slots[i] !== slots[start] || amounts[i] !== first * weights[i]) return false;
  }
  return true;
}

/** Where to insert a gain in the ascending queue: before equal gains, so that they split first. */
function rankOf(gain: number, waiting: { split: Split }[]): number {
  return largestPassing(0, waiting.length, (rank) => waiting[rank - 1].split.gain < gain);
}

/** Moves the rows that go left to the front of the span, and returns where the others start. */
function partition(sample: Sample, span: Span, column: Uint8Array, threshold: number): number {
  const { rows, weights, slots, amounts } = sample;
  let middle = span.start;
  for (let i = span.start; i < span.end; i++) {
    if (column[rows[i]] > threshold) continue;
    const [row, weight, slot, amount] = [rows[i], weights[i], slots[i], amounts[i]];
    rows[i] = rows[middle];
    weights[i] = weights[middle];
    slots[i] = slots[middle];
    amounts[i] = amounts[middle];
    rows[middle] = row;
    weights[middle] = weight;
    slots[middle] = slot;
    amounts[middle++] = amount;
  }
  return middle;
}
