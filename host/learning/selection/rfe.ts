// Recursive feature elimination by the weights of a linear SVM.

import type { TrainingSet } from '../learner.ts';
import { linearSvmWeights } from '../algorithms/svm/linear-weights.ts';
import { survivors } from '../ranking.ts';
import { countToKeep } from '../recipes/selection.ts';
import { sampledRows, subsetOf } from '../training-set.ts';

/** Bounds the time of a round on a large dataset. */
const MAX_WINDOWS = 5000;

export function eliminateFeatures(
  data: TrainingSet,
  { keep, step, c }: { keep: number; step: number; c: number },
): string[] {
  const total = data.features.length;
  const wanted = countToKeep(keep, total);
  const rows = sampledRows(data.rowCount, MAX_WINDOWS, data.seed);
  let columns = [...data.features.keys()];
  while (columns.length > wanted) {
    data.reporter.progress('Eliminating features', total - columns.length, total - wanted);
    columns = survivors(columns, linearSvmWeights(subsetOf(data, columns, rows), c), step, wanted);
  }
  return columns.map((column) => data.features[column]);
}
