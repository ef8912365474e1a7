// Linear models: ridge regression for a rating, and logistic regression for classes.

import { z } from 'zod';
import { count } from '../../../codegen/plan/fields.ts';
import { mean } from '../../reference/float/statistics.ts';
import { clamp } from '../../reference/integer/arithmetic.ts';
import { float64s, defineLearner, classCountsOf, INPUT_LEVELS_PER_UNIT } from '../learner.ts';
import { affinePlan, clippedAffinePlan } from '../algorithms/networks/affine.ts';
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
  clip: z
    .number()
    .min(0.25)
    .max(4)
    .optional()
    .describe('Limits each z-score to ± this, so that no outlying input outvotes the others.'),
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
      clip: settings.shape.clip,
    })
    .refine(
      ({ classCounts, weights, biases }) =>
        weights.length === outputCount(classCounts) &&
        weights.length === biases.length &&
        weights.every(({ length }) => length === weights[0].length),
      "The linear model's weights do not match its targets.",
    ),

  fit({ kind, l2, classWeight, clip: wanted }, data) {
    // A board clips bytes, so the limit is a whole number of their levels.
    const clip = wanted && Math.round(wanted * INPUT_LEVELS_PER_UNIT) / INPUT_LEVELS_PER_UNIT;
    const design = new DesignMatrix({ ...data, inputs: clipped(data.inputs, clip) });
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
      ...(clip && { clip }),
    };
  },

  predict({ classCounts, weights, biases, clip }, input) {
    const scores = clipped(input, clip);
    const outputs = weights.map((row, output) => dot(row, scores) + biases[output]);
    return answersFrom(outputs, classCounts);
  },

  quantize({ classCounts, weights, biases, clip }) {
    return clip
      ? clippedAffinePlan(weights, [...biases], classCounts, clip)
      : affinePlan(weights, [...biases], classCounts);
  },
});

function clipped(zScores: Float32Array, clip: number | undefined): Float32Array {
  return clip ? zScores.map((score) => clamp(score, -clip, clip)) : zScores;
}

function fitRidge(design: DesignMatrix, ratings: Float64Array, l2: number): AffineFunction {
  const centre = mean(ratings);
  const products = new Float64Array(design.columns.length);
  design.correlate(
    ratings.map((rating) => rating - centre),
    products,
  );
  return design.uncentre(design.solver(l2)(products), centre);
}
