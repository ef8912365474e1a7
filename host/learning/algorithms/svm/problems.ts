// States SVM classification and regression as the same dual problem, so that one solver serves
// both.

import type { TargetColumn } from '../../learner.ts';
import { classSizes } from '../networks/outputs.ts';

/**
 * Maximize sum(b[i] linearTerms[i]) - sum(b[i] b[j] K(rows[i], rows[j])) / 2, where each b[i] lies
 * between zero and limits[i], which may be negative, and all sum to zero.
 */
export interface Problem {
  rows: Int32Array;
  linearTerms: Float64Array;
  limits: Float64Array;
  /** The first is on the positive side. Absent for a rating. */
  classes?: [number, number];
}

export const DEFAULT_EPSILON = 0.05;

export interface Costs {
  c: number;
  epsilon: number;
  classWeight: 'equal' | 'balanced';
}

/** One for a rating, or one for each pair of the classes that occur: none for a single class. */
export function problemsOf({ classCount, values }: TargetColumn, costs: Costs): Problem[] {
  return classCount
    ? pairProblems(values, classSizes(values, classCount), costs)
    : [ratingProblem(values, costs)];
}

/** Epsilon-SVR. Each row has two variables, for the lower and the upper edge of its tube. */
function ratingProblem(values: Float64Array, { c, epsilon }: Costs): Problem {
  const rows = Int32Array.from({ length: 2 * values.length }, (_, i) => i >> 1);
  return {
    rows,
    linearTerms: Float64Array.from(rows, (row, i) => values[row] + (i & 1 ? epsilon : -epsilon)),
    limits: Float64Array.from(rows, (_, i) => (i & 1 ? -c : c)),
  };
}

function pairProblems(values: Float64Array, sizes: number[], { c, classWeight }: Costs): Problem[] {
  const present = [...sizes.keys()].filter((index) => sizes[index] > 0);
  const costOf = (row: number): number =>
    classWeight === 'balanced' ? (c * values.length) / (present.length * sizes[values[row]]) : c;
  const allRows = Int32Array.from(values.keys());
  return present.flatMap((first, place) =>
    present.slice(place + 1).map((second): Problem => {
      const rows = allRows.filter((row) => values[row] === first || values[row] === second);
      const linearTerms = Float64Array.from(rows, (row) => (values[row] === first ? 1 : -1));
      const limits = linearTerms.map((side, i) => side * costOf(rows[i]));
      return { rows, linearTerms, limits, classes: [first, second] };
    }),
  );
}
