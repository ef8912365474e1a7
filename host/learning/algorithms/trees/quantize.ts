// Quantizes tree ensembles into the table of nodes that a board walks.

import type { TreesPlan } from '../../../../codegen/plan/models.ts';
import { RATING_ONE } from '../../../pipeline/encoding.ts';
import type { Ensemble, Tree } from './ensemble.ts';
import { largestMagnitude } from '../../vectors.ts';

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
