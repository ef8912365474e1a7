// Recursive feature elimination by the weights of a linear SVM.

import type { TrainingSet } from '../learner.ts';
import { linearSvmWeights } from '../algorithms/svm/linear-weights.ts';
import { survivors } from '../ranking.ts';
import { countToKeep } from '../recipes/selection.ts';
import { sampleRows, subsetOf } from '../training-set.ts';

/** Bounds the time of a round on a large dataset. */
const MAX_WINDOWS = 5000;

export function eliminateFeatures(
  data: TrainingSet,
  { keep, step, c }: { keep: number; step: number; c: number },
): string[] {
  const total = data.features.length;
  const wanted = countToKeep(keep, total);
  const sample = sampleRows(data, MAX_WINDOWS);
  let columns = [...data.features.keys()];
  while (columns.length > wanted) {
    data.reporter.progress('Eliminating features', total - columns.length, total - wanted);
    columns = survivors(columns, linearSvmWeights(subsetOf(sample, columns), c), step, wanted);
  }
  return columns.map((column) => data.features[column]);
}
