// Inference with k nearest neighbours, in fixed point.

import type { ModelPlan, OfKind } from '../../../codegen/plan/plan.ts';
import { nearestRows, vote } from '../neighbours.ts';
import type { ModelOutput } from './scores.ts';

export function knn(
  model: OfKind<ModelPlan, 'knn'>,
  inputs: Uint8Array,
  classCounts: number[],
): ModelOutput {
  const neighbours = nearestRows(model.rows, inputs, model.k, model.metric);
  return {
    workings: neighbours.flatMap(({ row, distance }, rank) => [
      { name: `row of neighbour ${rank + 1}`, value: row },
      { name: `distance to neighbour ${rank + 1}`, value: distance },
    ]),
    predictions: model.answers.map((column, target) => {
      const answers = neighbours.map(({ row }) => column[row]);
      return classCounts[target]
        ? vote(answers)
        : Math.round(answers.reduce((a, b) => a + b) / model.k);
    }),
  };
}
