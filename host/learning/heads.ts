// A head is one learned model, with the features that it reads and the targets that it predicts.

import { z } from 'zod';
import { count, int32s, name } from '../../codegen/plan/fields.ts';
import { classCountOf, type HeadPlan, type Plan, type Target } from '../../codegen/plan/plan.ts';
import { featureNames } from '../pipeline/pipeline.ts';
import type { Reporter } from '../support/reporter.ts';
import type { Example, Study } from './examples.ts';
import { type Learned, learnedSchema, learnerFor } from './registry.ts';
import { fitScaling, zScores } from './scaling.ts';

export const headSchema = z.strictObject({
  features: z.array(name),
  scaling: z.strictObject({ centres: int32s, gains: int32s }),
  targets: z.array(count),
  learned: learnedSchema,
});

export type Head = z.infer<typeof headSchema>;

export interface FitOptions {
  seed: number;
  reporter: Reporter;
}

/** Everything here is fitted on `examples` alone. */
export function fitHeads(study: Study, examples: Example[], options: FitOptions): Head[] {
  const features = featureNames(study.pipeline.plan);
  const columns = [...features.keys()];
  const scaling = fitScaling(
    examples.map(({ fixed }) => fixed),
    columns,
  );
  const inputs = new Float32Array(examples.length * columns.length);
  examples.forEach(({ fixed }, row) =>
    inputs.set(zScores(scaling, fixed, columns), row * columns.length),
  );
  const targets = study.targets.map((target, index) => ({
    classCount: classCountOf(target),
    values: Float64Array.from(examples, ({ truth }) => truth[index]),
  }));
  const { model } = study.recipe;
  const data = { inputs, rowCount: examples.length, features, targets, ...options };
  return [
    {
      features,
      scaling,
      targets: [...study.targets.keys()],
      learned: learnerFor(model).fit(model, data) as Learned,
    },
  ];
}

/** Where each of a head's features stands among the plan's. */
export function columnsIn(plan: Plan, head: Head): number[] {
  const positions = new Map(featureNames(plan).map((feature, column) => [feature, column]));
  return head.features.map((feature) => positions.get(feature) ?? -1);
}

/** The plan with its models, quantized. */
export function completePlan(plan: Plan, targets: Target[], heads: Head[]): Plan {
  const quantize = (head: Head): HeadPlan => ({
    scalings: Int32Array.from(
      columnsIn(plan, head).flatMap((column, input) => [
        plan.features[column],
        head.scaling.centres[input],
        head.scaling.gains[input],
      ]),
    ),
    targets: head.targets,
    model: learnerFor(head.learned).quantize(head.learned),
  });
  return { ...plan, targets, heads: heads.map(quantize) };
}
