// Regularized linear discriminant analysis, by orthogonal iteration: each step replaces a direction
// with the ridge regression that best predicts the group means along it.

import type { TrainingSet } from '../../learner.ts';
import { DesignMatrix } from '../../algorithms/linear/design-matrix.ts';
import { addScaled, dot } from '../../vectors.ts';
import type { Projection } from '../../algorithms/projection.ts';
import { Random } from '../../../support/random.ts';
import { answerGroupings, groupMeans } from '../groupings.ts';
import { sampleRows } from '../../training-set.ts';

const MAX_ROWS = 8192;
const ITERATIONS = 5;
/** Added to the variance of every input, which is 1. */
const RIDGE = 0.1;
/** A small weight on total variance, so that directions beyond the groups' are principal ones. */
const SPREAD_WEIGHT = 0.01;

interface Direction {
  weights: Float64Array;
  /** The projection of each row onto the direction. */
  scores: Float64Array;
}

/**
 * The `count` best directions, scaled so that the variance within groups is about equal along each,
 * and the total variance is at most 1.
 */
export function discriminants(all: TrainingSet, count: number): Projection {
  const data = sampleRows(all, MAX_ROWS);
  const design = new DesignMatrix(data);
  const penalty = RIDGE * data.rowCount;
  const solve = design.solver(penalty);
  const groupings = answerGroupings(data);
  const random = new Random(data.seed);
  const product = (a: Direction, b: Direction): number =>
    dot(a.scores, b.scores) + penalty * dot(a.weights, b.weights);

  const found: Direction[] = [];
  const improve = (previous: Float64Array): Direction => {
    const wanted = groupMeans(previous, groupings);
    addScaled(wanted, previous, SPREAD_WEIGHT);
    const products = new Float64Array(data.features.length);
    design.correlate(wanted, products);
    const next = { weights: solve(products), scores: new Float64Array(data.rowCount) };
    design.addCombination(next.weights, next.scores);
    for (const earlier of found) {
      const overlap = product(next, earlier);
      addScaled(next.weights, earlier.weights, -overlap);
      addScaled(next.scores, earlier.scores, -overlap);
    }
    // With few rows or constant inputs, all that remains may be rounding error, which is dropped.
    const length = Math.sqrt(product(next, next));
    return scaled(next, length > 1e-9 ? 1 / length : 0);
  };
  while (found.length < count) {
    let direction = improve(Float64Array.from({ length: data.rowCount }, () => random.normal()));
    for (let step = 1; step < ITERATIONS; step++) direction = improve(direction.scores);
    found.push(direction);
  }

  const whitened = found.map((direction) => {
    const between = dot(direction.scores, groupMeans(direction.scores, groupings.slice(-1)));
    return scaled(direction, 1 / Math.sqrt(Math.max(1 - between, 1e-6)));
  });
  const widest = Math.max(...whitened.map(({ scores }) => dot(scores, scores))) / data.rowCount;
  const components = whitened.map((direction) =>
    design.uncentre(scaled(direction, 1 / Math.sqrt(widest || 1)).weights, 0),
  );
  return {
    weights: components.map(({ weights }) => weights),
    biases: Float64Array.from(components, ({ bias }) => bias),
  };
}

function scaled({ weights, scores }: Direction, factor: number): Direction {
  const scale = (value: number): number => value * factor;
  return { weights: weights.map(scale), scores: scores.map(scale) };
}
