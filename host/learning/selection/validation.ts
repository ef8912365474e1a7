// Scores a choice of features on groups that are held out of the training windows.

import { correlation } from '../experiments/metrics.ts';
import type { SplitName } from '../experiments/split-names.ts';
import { type Fold, makeFolds, mergeFolds } from '../experiments/splits.ts';
import type { Example, Experiment } from '../experiments/experiment.ts';
import type { TrainingSet } from '../learner.ts';
import {
  type Learned,
  learnerFor,
  type ModelSettings,
  modelSettingsSchema,
  predictAll,
} from '../learners/registry.ts';
import { rowsOf } from '../algorithms/svm/kernel.ts';
import { mean } from '../../reference/float/statistics.ts';
import { Random } from '../../support/random.ts';
import { silentReporter } from '../../support/reporter.ts';
import { sampledRows, subsetOf } from './subset.ts';

/** A head's training rows, with all of its features, and the model that it is to have. */
export interface Candidate {
  data: TrainingSet;
  model: ModelSettings;
}

/** Rows of a candidate's data. */
export type RowFold = Record<keyof Fold, number[]>;

const GROUP_FOLDS = 3;
/** With fewer trials, holding one out often takes a whole class with it. */
const LEAST_TRIALS = 6;

// A search fits hundreds of models, so each is kept small.
const MOST_WINDOWS = 1000;
const MOST_TREES = 16;

export function validationFolds(
  experiment: Experiment,
  examples: Example[],
  strictest: Exclude<SplitName, 'shuffled'>,
  seed: number,
  mostWindows = MOST_WINDOWS,
): RowFold[] {
  const sample = sampledRows(examples.length, mostWindows, seed).map((row) => examples[row]);
  const countOf = (key: (example: Example) => string): number => new Set(sample.map(key)).size;
  const subjects = countOf(({ trial }) => trial.subject);
  const trials = countOf(({ trial }) => JSON.stringify([trial.subject, trial.trial]));
  const bySubject = strictest === 'subject' && subjects >= GROUP_FOLDS;
  const byTrial = strictest !== 'blocked' && trials >= LEAST_TRIALS;
  const split = bySubject ? 'subject' : byTrial ? 'trial' : 'blocked';

  const dataset = { ...experiment.dataset, path: `To select features, ${experiment.dataset.path}` };
  const folds = makeFolds({ ...experiment, dataset, examples: sample }, split, seed);
  const rowOf = new Map(examples.map((example, row) => [example, row]));
  const rows = (some: Example[]): number[] => some.map((example) => rowOf.get(example) as number);
  return (
    split === 'blocked' ? folds : mergeFolds(new Random(seed).shuffle(folds), GROUP_FOLDS)
  ).map(({ train, test }) => ({ train: rows(train), test: rows(test) }));
}

function standIn(model: ModelSettings, rowCount: number): ModelSettings {
  if (model.kind === 'forest') return { ...model, trees: Math.min(model.trees, MOST_TREES) };
  if (model.kind === 'knn') return { ...model, k: Math.min(model.k, rowCount) };
  const isNetwork = model.kind === 'mlp' || model.kind === 'cnn';
  return isNetwork ? modelSettingsSchema.parse({ kind: 'linear' }) : model;
}

/** The PCC of each target, from the features that `isUsed` accepts. With none, it is -Infinity. */
export function validate(
  { data, model }: Candidate,
  folds: RowFold[],
  isUsed: (feature: string) => boolean,
): number[] {
  const columns = [...data.features.keys()].filter((column) => isUsed(data.features[column]));
  if (columns.length === 0) return data.targets.map(() => -Infinity);
  const predictions = folds.flatMap(({ train, test }) => {
    const settings = standIn(model, train.length);
    const training = { ...subsetOf(data, columns, train), reporter: silentReporter };
    const learned = learnerFor(settings).fit(settings, training) as Learned;
    return predictAll(learned, rowsOf(subsetOf(data, columns, test).inputs, columns.length));
  });
  const heldOut = folds.flatMap(({ test }) => test);
  return data.targets.map(({ classCount, values }, target) => {
    const truth = heldOut.map((row) => values[row]);
    const predicted = predictions.map((answers) => answers[target]);
    return (classCount ? classCorrelation : correlation)(truth, predicted);
  });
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
