// Principal components, each scaled to unit variance, since models read z-scores.

import { EigenvalueDecomposition } from 'ml-matrix';
import type { TrainingSet } from '../learner.ts';
import { dot } from '../vectors.ts';
import type { Projection } from '../algorithms/projection.ts';
import { ranked } from '../ranking.ts';
import { countToKeep } from '../recipes/selection.ts';
import { DesignMatrix } from '../algorithms/linear/design-matrix.ts';

/** The eigendecomposition takes time in the cube of the number of features. */
export const MAX_PCA_FEATURES = 2048;

/** The most that a component is amplified. More would bring out the rounding of the input bytes. */
const LARGEST_GAIN = 4;

export function principalComponents(data: TrainingSet, keep: number): Projection {
  const { means, gram } = new DesignMatrix(data);
  const degrees = Math.max(data.rowCount - 1, 1);
  const eigen = new EigenvalueDecomposition(gram.div(degrees), { assumeSymmetric: true });
  const { realEigenvalues: variances, eigenvectorMatrix: axes } = eigen;
  const weights = ranked([...variances.keys()], variances)
    .slice(0, Math.min(countToKeep(keep, means.length), degrees))
    .map((component) => {
      const axis = axes.getColumn(component);
      // An eigenvector's sign is arbitrary, so its largest weight is made positive.
      const sign = Math.sign(ranked(axis, axis.map(Math.abs))[0]);
      const spread = Math.sqrt(Math.max(variances[component], LARGEST_GAIN ** -2));
      return Float64Array.from(axis, (weight) => (sign * weight) / spread);
    });
  return { weights, biases: Float64Array.from(weights, (row) => -dot(row, means)) };
}
