// Principal components, each scaled to unit variance, since models read z-scores.

import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { TrainingSet } from '../learner.ts';
import { dot } from '../vectors.ts';
import type { Projection } from '../algorithms/projection.ts';
import { mean } from '../../reference/float/statistics.ts';
import { ranked } from '../ranking.ts';
import { countToKeep } from '../recipes/selection.ts';
import { subsetOf } from '../training-set.ts';

/** The work grows with the cube of this. */
export const MAX_PCA_FEATURES = 2048;

/** No component is magnified more than this, or it would show the rounding of a board's bytes. */
const LARGEST_GAIN = 4;

export function principalComponents(data: TrainingSet, keep: number): Projection {
  const columns = data.features.map((_, column) =>
    Float64Array.from(subsetOf({ ...data, targets: [] }, [column]).inputs),
  );
  const means = Float64Array.from(columns, mean);
  const degrees = Math.max(data.rowCount - 1, 1);
  const covariance = new Matrix(columns.length, columns.length);
  columns.forEach((column, i) => {
    for (let row = 0; row < column.length; row++) column[row] -= means[i];
    for (let j = 0; j <= i; j++) {
      const value = dot(column, columns[j]) / degrees;
      covariance.set(i, j, value).set(j, i, value);
    }
  });
  const { realEigenvalues: variances, eigenvectorMatrix: axes } = new EigenvalueDecomposition(
    covariance,
    { assumeSymmetric: true },
  );
  const weights = ranked([...variances.keys()], variances)
    .slice(0, Math.min(countToKeep(keep, columns.length), degrees))
    .map((component) => {
      const axis = axes.getColumn(component);
      // An axis has no sign of its own. Its largest weight is made positive.
      const sign = Math.sign(ranked(axis, axis.map(Math.abs))[0]);
      const spread = Math.sqrt(Math.max(variances[component], LARGEST_GAIN ** -2));
      return Float64Array.from(axis, (weight) => (sign * weight) / spread);
    });
  return { weights, biases: Float64Array.from(weights, (row) => -dot(row, means)) };
}
