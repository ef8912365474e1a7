// Multinomial logistic regression with an L2 penalty.

import type { TargetColumn } from '../../learner.ts';
import type { AffineFunction, DesignMatrix } from './design-matrix.ts';
import { classSizes, NEVER, softmax } from '../networks/outputs.ts';
import { minimize, type Objective } from './lbfgs.ts';

/** A typical p (1 - p) near the solution, for the preconditioner. It affects only the speed. */
const TYPICAL_CURVATURE = 0.05;

interface Problem {
  design: DesignMatrix;
  /** Each row's class, counting only those that occur. */
  truths: Float64Array;
  /** How much a row of each class counts. */
  rowWeights: number[];
  /** How many classes have a score to learn. They are the last ones; any other scores zero. */
  freeCount: number;
  l2: number;
}

/**
 * A score for each class. It minimizes the summed cross-entropy plus l2 / 2 times the squared
 * weights. As in scikit-learn, two classes share one set of weights, and more have one each.
 */
export function fitLogistic(
  design: DesignMatrix,
  { classCount, values }: TargetColumn,
  l2: number,
  balanced: boolean,
): { scores: AffineFunction[]; converged: boolean } {
  const width = design.columns.length;
  const sizes = classSizes(values, classCount);
  const present = [...sizes.keys()].filter((index) => sizes[index] > 0);
  const freeCount = present.length > 2 ? present.length : present.length - 1;
  const problem = {
    design,
    truths: values.map((index) => present.indexOf(index)),
    rowWeights: present.map((index) =>
      balanced ? values.length / (present.length * sizes[index]) : 1,
    ),
    freeCount,
    l2,
  };
  const { point, converged } = minimize(objectiveOf(problem), freeCount * (width + 1));
  const scores = sizes.map((size) => ({
    weights: new Float64Array(width) as Float64Array,
    bias: size ? 0 : NEVER,
  }));
  present.slice(present.length - freeCount).forEach((index, free) => {
    const part = partOf(point, free, width);
    scores[index] = design.uncentre(part.slice(0, width), part[width]);
  });
  return { scores, converged };
}

/** One class's weights, followed by its bias. */
function partOf(point: Float64Array, free: number, width: number): Float64Array {
  return point.subarray(free * (width + 1), (free + 1) * (width + 1));
}

function objectiveOf(problem: Problem): Objective {
  const { design, freeCount, l2 } = problem;
  const width = design.columns.length;
  const columns = Array.from({ length: freeCount }, () => new Float64Array(design.rowCount));
  // EEG features are strongly correlated. Preconditioning for that saves most of the iterations.
  const solve = design.solver(l2 / TYPICAL_CURVATURE);

  return {
    evaluate(point, gradient) {
      columns.forEach((scores, free) => {
        const part = partOf(point, free, width);
        design.addCombination(part.subarray(0, width), scores.fill(part[width]));
      });
      let loss = replaceScoresWithErrors(problem, columns);
      columns.forEach((errors, free) => {
        const [part, slopes] = [partOf(point, free, width), partOf(gradient, free, width)];
        design.correlate(errors, slopes.subarray(0, width));
        slopes[width] = errors.reduce((sum, error) => sum + error, 0);
        for (let input = 0; input < width; input++) {
          slopes[input] += l2 * part[input];
          loss += (l2 / 2) * part[input] ** 2;
        }
      });
      return loss;
    },

    precondition(vector) {
      const result = vector.slice();
      for (let free = 0; free < freeCount; free++) {
        const part = partOf(result, free, width);
        part.set(solve(part.subarray(0, width)));
        part[width] /= design.rowCount;
      }
      return result;
    },
  };
}

/** Returns the weighted cross-entropy. The errors are its gradient with respect to the scores. */
function replaceScoresWithErrors({ truths, rowWeights }: Problem, columns: Float64Array[]): number {
  const shares = new Float64Array(rowWeights.length);
  const fixed = shares.length - columns.length;
  let loss = 0;
  for (let row = 0; row < truths.length; row++) {
    const weight = rowWeights[truths[row]];
    shares[0] = 0;
    for (let free = 0; free < columns.length; free++) shares[fixed + free] = columns[free][row];
    loss += weight * softmax(shares, truths[row]);
    shares[truths[row]] -= 1;
    for (let free = 0; free < columns.length; free++)
      columns[free][row] = weight * shares[fixed + free];
  }
  return loss;
}
