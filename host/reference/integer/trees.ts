// Inference with tree ensembles, in fixed point.

import type { TreesPlan } from '../../../codegen/plan/trees.ts';
import { type ModelOutput, fromScores, scaleRound } from './scores.ts';

export function trees(
  { nodes, roots, bases, gains }: TreesPlan,
  inputs: Uint8Array,
  classCounts: number[],
): ModelOutput {
  const sums = classCounts.flatMap((classCount) =>
    new Array<number>(Math.max(classCount, 1)).fill(0),
  );
  for (let at of roots) {
    while (nodes[at] >= 0)
      at = inputs[Math.floor(nodes[at] / 256)] <= nodes[at] % 256 ? at + 2 : nodes[at + 1];
    const leaf = nodes[at] + 2 ** 31;
    const value = leaf % 2 ** 16;
    sums[Math.floor(leaf / 2 ** 16)] += value < 2 ** 15 ? value : value - 2 ** 16;
  }
  const rating = (sum: number, target: number): number =>
    bases[target] + scaleRound(sum, gains[target], 24);
  return fromScores(sums, classCounts, rating);
}
