// Linear models: ridge regression for a rating, and logistic regression for classes.

import { z } from 'zod';
import { count } from '../../../codegen/plan/fields.ts';
import { mean } from '../../reference/float/statistics.ts';
import { float64s, defineLearner, classCountsOf } from '../learner.ts';
import { affinePlan } from '../algorithms/networks/affine.ts';
import { type AffineFunction, DesignMatrix } from '../algorithms/linear/design-matrix.ts';
import { dot } from '../vectors.ts';
import { fitLogistic } from '../algorithms/linear/logistic.ts';
import { answersFrom, outputCount } from '../algorithms/networks/outputs.ts';

const settings = z.strictObject({
  kind: z.literal('linear'),
  l2: z
    .number()
    .min(1e-6)
    .max(1e9)
    .default(10)
    .describe(
      "The penalty on squared weights: scikit-learn's alpha for a rating, and 1/C for classes.",
    ),
  classWeight: z
    .enum(['equal', 'balanced'])
    .default('equal')
    .describe('With balanced, each class counts equally, however few windows it has.'),
});

export const linear = defineLearner({
  settings,
  learned: z
    .strictObject({
      kind: settings.shape.kind,
      classCounts: z.array(count),
      /** A row for each output. */
      weights: z.array(float64s).min(1),
      biases: float64s,
    })
    .refine(
      ({ classCounts, weights, biases }) =>
        weights.length === outputCount(classCounts) &&
        weights.length === biases.length &&
        weights.every(({ length }) => length === weights[0].length),
      "The linear model's weights do not match its targets.",
    ),

  fit({ kind, l2, classWeight }, data) {
    const design = new DesignMatrix(data);
    const outputs = data.targets.flatMap((target) => {
      if (target.classCount === 0) return fitRidge(design, target.values, l2);
      const { scores, converged } = fitLogistic(design, target, l2, classWeight === 'balanced');
      if (!converged) {
        data.reporter.warn(
          `Logistic regression stopped short of its optimum with an l2 of ${l2}. Raise l2.`,
        );
      }
      return scores;
    });
    return {
      kind,
      classCounts: classCountsOf(data.targets),
      weights: outputs.map(({ weights }) => weights),
      biases: Float64Array.from(outputs, ({ bias }) => bias),
    };
  },

  predict({ classCounts, weights, biases }, input) {
    const outputs = weights.map((row, output) => dot(row, input) + biases[output]);
    return answersFrom(outputs, classCounts);
  },

  quantize: ({ classCounts, weights, biases }) => affinePlan(weights, [...biases], classCounts),
});

function fitRidge(design: DesignMatrix, ratings: Float64Array, l2: number): AffineFunction {
  const centre = mean(ratings);
  const products = new Float64Array(design.columns.length);
  design.correlate(
    ratings.map((rating) => rating - centre),
    products,
  );
  return design.uncentre(design.solver(l2)(products), centre);
}
