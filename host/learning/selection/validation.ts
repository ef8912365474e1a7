// Scores a set of features by cross-validation within the training windows.

import { correlation } from '../experiments/metrics.ts';
import type { TrainingSet } from '../learner.ts';
import {
  type ModelSettings,
  modelSettingsSchema,
  predictAll,
  learn,
} from '../learners/registry.ts';
import { rowsOf } from '../vectors.ts';
import { mean } from '../../reference/float/statistics.ts';
import { silentReporter } from '../../support/reporter.ts';
import { subsetOf } from '../training-set.ts';
import { crossValidate, type RowFold } from '../experiments/inner-folds.ts';

/** A head's training rows, with all of its features, and the model that it is to have. */
export interface HeadData {
  data: TrainingSet;
  model: ModelSettings;
}

/** A search fits hundreds of models, so a forest is scored with only this many trees. */
const MAX_TREES = 16;

/** A model like the recipe's that is quick to fit. A linear model stands in for a network. */
function quickProxy(model: ModelSettings, rowCount: number): ModelSettings {
  if (model.kind === 'forest') return { ...model, trees: Math.min(model.trees, MAX_TREES) };
  if (model.kind === 'knn') return { ...model, k: Math.min(model.k, rowCount) };
  const isNetwork = model.kind === 'mlp' || model.kind === 'cnn';
  return isNetwork ? modelSettingsSchema.parse({ kind: 'linear' }) : model;
}

/** The PCC of each target, from the features that `isUsed` accepts. With none, it is -Infinity. */
export function validate(
  { data, model }: HeadData,
  folds: RowFold[],
  isUsed: (feature: string) => boolean,
): number[] {
  const columns = [...data.features.keys()].filter((column) => isUsed(data.features[column]));
  if (columns.length === 0) return data.targets.map(() => -Infinity);
  const results = crossValidate(data, folds, (train, test) => {
    const training = { ...subsetOf(data, columns, train), reporter: silentReporter };
    const learned = learn(quickProxy(model, train.length), training);
    return predictAll(learned, rowsOf(subsetOf(data, columns, test).inputs, columns.length));
  });
  return results.map(({ classCount, truth, predicted }) =>
    (classCount ? classCorrelation : correlation)(truth, predicted),
  );
}

/** The mean PCC of each class against the rest. For two classes, that is Matthews' coefficient. */
function classCorrelation(truth: number[], predicted: number[]): number {
  return mean(
    [...new Set(truth)].map((label) => {
      const marked = (classes: number[]): number[] => classes.map((at) => Number(at === label));
      return correlation(marked(truth), marked(predicted));
    }),
  );
}
