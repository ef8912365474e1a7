// Trained heads as functions of a window. Each gives a rating from 0 to 1, or a class, per target.

import type { Example, Study } from '../learning/examples.ts';
import { columnsIn, completePlan, type Head } from '../learning/heads.ts';
import { learnerFor } from '../learning/registry.ts';
import { zScores } from '../learning/scaling.ts';
import { RATING_ONE } from '../pipeline/encoding.ts';
import { runHead } from '../reference/integer/heads.ts';

export type Predictor = (example: Example) => number[];

function byTarget(heads: Head[], outputs: number[][]): number[] {
  const predictions: number[] = [];
  heads.forEach(({ targets }, head) =>
    targets.forEach((target, column) => (predictions[target] = outputs[head][column])),
  );
  return predictions;
}

/** The unquantized model, on the float reference's features. */
export function floatPredictor({ pipeline }: Study, heads: Head[]): Predictor {
  const columns = heads.map((head) => columnsIn(pipeline.plan, head));
  return ({ float }) => {
    if (!float) throw new Error('The study was prepared without float features');
    return byTarget(
      heads,
      heads.map(({ learned, scaling }, head) =>
        learnerFor(learned).predict(learned, zScores(scaling, float, columns[head])),
      ),
    );
  };
}

/** What a board would say: the integer reference's model, on the module's features. */
export function fixedPredictor({ pipeline, targets }: Study, heads: Head[]): Predictor {
  const plan = completePlan(pipeline.plan, targets, heads);
  const values = new Int32Array(plan.values.length);
  return ({ fixed }) => {
    plan.features.forEach((index, column) => (values[index] = fixed[column]));
    return byTarget(
      heads,
      plan.heads.map((head) => runHead(head, targets, values).predictions),
    ).map((prediction, index) =>
      targets[index].kind === 'rating' ? prediction / RATING_ONE : prediction,
    );
  };
}
