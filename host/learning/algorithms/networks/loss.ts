// The training loss of a network: squared error for ratings, and cross-entropy for classes.

import { type TargetColumn, classCountsOf } from '../../learner.ts';
import { outputCount, outputSpans } from './outputs.ts';
import type { Tensor } from './passes.ts';

/** Smaller gradients are zeroed: they have no effect, and their subnormal products are slow. */
const MIN_SLOPE = 1e-12;

/** Turns scores into probabilities, in place. Returns the cross-entropy of the true class. */
export function softmax(scores: Float64Array, truth: number): number {
  let highest = -Infinity;
  for (let i = 0; i < scores.length; i++) highest = Math.max(highest, scores[i]);
  const shortfall = highest - scores[truth];
  let total = 0;
  for (let i = 0; i < scores.length; i++) total += scores[i] = Math.exp(scores[i] - highest);
  for (let i = 0; i < scores.length; i++) scores[i] /= total;
  return shortfall + Math.log(total);
}

/**
 * The mean over a batch of each rating's half squared error plus each class target's
 * cross-entropy. Sets the output's gradient.
 */
export function batchLoss(
  { values, gradient }: Tensor,
  targets: TargetColumn[],
  rows: number[],
): number {
  const classCounts = classCountsOf(targets);
  const width = outputCount(classCounts);
  let loss = 0;
  outputSpans(classCounts).forEach(({ start, end, isRating }, target) => {
    const errors = new Float64Array(end - start);
    rows.forEach((row, place) => {
      const truth = targets[target].values[row];
      const first = place * width + start;
      for (let i = 0; i < errors.length; i++) errors[i] = values[first + i];
      if (isRating) {
        errors[0] -= truth;
        loss += errors[0] ** 2 / 2;
      } else {
        loss += softmax(errors, truth);
        errors[truth] -= 1;
      }
      for (let i = 0; i < errors.length; i++) {
        gradient[first + i] = Math.abs(errors[i]) < MIN_SLOPE ? 0 : errors[i] / rows.length;
      }
    });
  });
  return loss / rows.length;
}
