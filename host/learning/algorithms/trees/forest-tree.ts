// The job that grows one tree of a forest. Each tree has its own seed, so the forest is the same
// whichever thread grows it.

import type { JobDefinition } from '../../../support/threads/job.ts';
import { Random } from '../../../support/random.ts';
import { byteColumns, type Table } from './splitter.ts';
import { averagedLeaf, storeTree, type Tree } from './ensemble.ts';
import { growTree, type GrowthRules } from './grow.ts';

interface Forest {
  table: Table;
  rules: Omit<GrowthRules, 'draw'>;
  /** For each target, how many features a split draws from. */
  draws: number[];
  treeCount: number;
}

export const FOREST_TREE: JobDefinition<
  Forest,
  { target: number; seed: number },
  { tree: Tree; truncated: boolean }
> = {
  name: 'forest tree',
  start({ table, rules, draws, treeCount }) {
    const columns = byteColumns(table);
    return ({ target, seed }) => {
      const [column, random] = [table.targets[target], new Random(seed)];
      const draw = { count: draws[target], random };
      const drawn = bootstrap(table.rowCount, random);
      const grown = growTree(columns, column, { ...rules, draw }, drawn);
      const tree = storeTree(grown, (node) => averagedLeaf(node, column, treeCount));
      return { tree, truncated: grown.truncated };
    };
  },
};

/** A bootstrap sample, as the number of times that each row was drawn. */
function bootstrap(rowCount: number, random: Random): Int32Array {
  const draws = new Int32Array(rowCount);
  for (let i = 0; i < rowCount; i++) draws[random.below(rowCount)]++;
  return draws;
}
