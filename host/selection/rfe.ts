// Recursive feature elimination by the weights of a linear SVM.

import type { TrainingSet } from '../learning/learner.ts';
import { linearSvmWeights } from '../learning/svm/linear-weights.ts';
import { survivors } from './ranking.ts';
import { countToKeep } from './settings.ts';
import { subsetOf } from './subset.ts';

export function eliminateFeatures(
  data: TrainingSet,
  { keep, step, c }: { keep: number; step: number; c: number },
): string[] {
  const total = data.features.length;
  const wanted = countToKeep(keep, total);
  let columns = [...data.features.keys()];
  while (columns.length > wanted) {
    data.reporter.progress('Eliminating features', total - columns.length, total - wanted);
    columns = survivors(columns, linearSvmWeights(subsetOf(data, columns), c), step, wanted);
  }
  return columns.map((column) => data.features[column]);
}
