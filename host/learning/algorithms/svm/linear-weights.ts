// Trains linear SVMs by dual coordinate descent, which needs no kernel matrix. Recursive feature
// elimination ranks features by their weights.

import { mean } from '../../../reference/float/statistics.ts';
import { Random } from '../../../support/random.ts';
import type { TrainingSet } from '../../learner.ts';
import { rowsOf, dot } from '../../vectors.ts';
import { DEFAULT_EPSILON, type Problem, problemsOf } from './problems.ts';

const TOLERANCE = 0.01;
/** The limit on passes over the variables. It is low because a ranking converges before weights. */
const MAX_PASSES = 100;

/** For each input, the sum of its squared weights over the machines of all targets. */
export function linearSvmWeights(data: TrainingSet, c: number): Float64Array {
  const points = rowsOf(data.inputs, data.features.length);
  const random = new Random(data.seed);
  const costs = { c, epsilon: DEFAULT_EPSILON, classWeight: 'equal' } as const;
  const squares = new Float64Array(data.features.length);
  for (const { classCount, values } of data.targets) {
    // The bias is penalized like a weight here, so ratings are centred to need little of it.
    const centre = classCount ? 0 : mean(values);
    const target = { classCount, values: values.map((value) => value - centre) };
    for (const problem of problemsOf(target, costs)) {
      descend(problem, points, random).forEach((weight, input) => (squares[input] += weight ** 2));
    }
  }
  return squares;
}

/** The bias is learned as the weight of a constant input, so the variables need not sum to zero. */
function descend(
  { rows, linearTerms, limits }: Problem,
  points: Float32Array[],
  random: Random,
): Float64Array {
  const weights = new Float64Array(points[0].length);
  const coefficients = new Float64Array(rows.length);
  const curvatures = Float64Array.from(rows, (row) =>
    points[row].reduce((sum, value) => sum + value * value, 1),
  );
  let bias = 0;
  let active = [...rows.keys()];
  let previousWorst = Infinity;
  for (let visits = 0; visits < MAX_PASSES * rows.length;) {
    const complete = active.length === rows.length;
    const kept: number[] = [];
    let worst = 0;
    for (const i of random.shuffle(active)) {
      const point = points[rows[i]];
      const slope = linearTerms[i] - bias - dot(weights, point);
      const ideal = coefficients[i] + slope / curvatures[i];
      const next = Math.min(Math.max(ideal, Math.min(limits[i], 0)), Math.max(limits[i], 0));
      const change = next - coefficients[i];
      // Shrinking: a variable held firmly at its bound is skipped until the others have converged.
      if (change !== 0 || Math.abs(slope) <= previousWorst) kept.push(i);
      if (change === 0) continue;
      worst = Math.max(worst, Math.abs(slope));
      coefficients[i] = next;
      bias += change;
      for (let input = 0; input < weights.length; input++) weights[input] += change * point[input];
    }
    visits += active.length;
    const settled = worst < TOLERANCE;
    if (settled && complete) break;
    active = settled ? [...rows.keys()] : kept;
    previousWorst = settled ? Infinity : worst;
  }
  return weights;
}
