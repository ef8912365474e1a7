// Trained heads as functions of held-out windows. Each gives a rating from 0 to 1, or a class, per
// target. `enrolled` windows join the rows of every KNN, as they would on a board.

import type { HeadPlan } from '../../codegen/plan/plan.ts';
import type { Example, Study } from '../learning/examples.ts';
import { completePlan, scalingTable, sourcesOf } from '../learning/head-plans.ts';
import { columnsIn, type Head, modelInputs } from '../learning/heads.ts';
import { learnerFor } from '../learning/registry.ts';
import { RATING_ONE } from '../pipeline/encoding.ts';
import { byTarget, type HeadOutput, runHead } from '../reference/integer/heads.ts';
import { smoother } from '../reference/smoothing.ts';
import { applyToHead } from '../wearer/apply.ts';
import { baselineColumns, foldBaseline, relativeTo } from '../wearer/baseline.ts';
import type { Rest } from '../wearer/rest.ts';

/** Smoothing starts afresh wherever the windows are not consecutive ones of one stream. */
function smoothed(
  { pipeline, targets }: Study,
  examples: Example[],
  predict: (example: Example) => number[],
  round: (mean: number) => number,
): number[][] {
  let smooth: ReturnType<typeof smoother>;
  return examples.map((example, at) => {
    const before = at > 0 ? examples[at - 1] : undefined;
    if (
      example.startsRun ||
      before?.trial !== example.trial ||
      before.window + 1 !== example.window
    ) {
      smooth = smoother(targets, pipeline.plan.smoothingWindows, round);
    }
    return smooth(predict(example));
  });
}

/** The unquantized model, on the float reference's features. */
export function predictFloat(
  study: Study,
  heads: Head[],
  test: Example[],
  enrolled: Example[] = [],
): number[][] {
  const predictors = heads.map((head) => {
    const columns = columnsIn(study.pipeline.plan, head);
    const inputsOf = ({ float, rest }: Example): Float32Array => {
      if (!float) throw new Error('The study was prepared without float features');
      return modelInputs(head, rest?.float ? relativeTo(rest.float, float) : float, columns);
    };
    let { learned } = head;
    if (learned.kind === 'knn' && enrolled.length > 0) {
      const rows = Float32Array.from(
        [learned.rows, ...enrolled.map(inputsOf)].flatMap((row) => [...row]),
      );
      const targets = learned.targets.map(({ classCount, values }, column) => ({
        classCount,
        values: Float64Array.from([
          ...values,
          ...enrolled.map(({ truth }) => truth[head.targets[column]]),
        ]),
      }));
      learned = { ...learned, rows, targets };
    }
    return (example: Example) => learnerFor(learned).predict(learned, inputsOf(example));
  });
  const predict = (example: Example): number[] =>
    byTarget(
      heads,
      predictors.map((of) => of(example)),
    );
  return smoothed(study, test, predict, (mean) => mean);
}

/** What a board would say: the integer reference's model, on the module's features. */
export function predictFixed(
  study: Study,
  heads: Head[],
  test: Example[],
  enrolled: Example[] = [],
): number[][] {
  const { targets } = study;
  const plan = completePlan(study.pipeline.plan, targets, heads);
  const units = targets.map(({ kind }) => (kind === 'rating' ? RATING_ONE : 1));
  const values = new Int32Array(plan.values.length);
  const predictors = plan.heads.map((trained, index) => {
    const columns = columnsIn(plan, heads[index]);
    const tables = new Map<Rest | undefined, Int32Array>([[undefined, trained.scalings]]);
    const run = (head: HeadPlan, { fixed, rest }: Example): HeadOutput => {
      if (rest && !tables.has(rest)) {
        const scaling = foldBaseline(heads[index].scaling, baselineColumns(rest.fixed, columns));
        tables.set(rest, scalingTable(sourcesOf(trained), scaling));
      }
      plan.features.forEach((value, column) => (values[value] = fixed[column]));
      return runHead(applyToHead(head, { scalings: tables.get(rest), rows: [] }), targets, values);
    };
    const rows = enrolled.map((example) => ({
      inputs: run(trained, example).modelInputs,
      answers: trained.targets.map((target) => Math.round(example.truth[target] * units[target])),
    }));
    const head = applyToHead(trained, { rows });
    return (example: Example) => run(head, example).predictions;
  });
  const predict = (example: Example): number[] =>
    byTarget(
      heads,
      predictors.map((of) => of(example)),
    );
  return smoothed(study, test, predict, Math.round).map((predictions) =>
    predictions.map((prediction, target) => prediction / units[target]),
  );
}
