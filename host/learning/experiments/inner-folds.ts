// Cross-validation within the training windows. Feature selection and shrinking make their choices
// on these inner folds, so that the windows held out for scoring influence nothing.

import { hasSeveralSessions } from '../../data/datasets/sessions.ts';
import { InputError } from '../../support/errors.ts';
import { groupBy } from '../../support/group-by.ts';
import { Random } from '../../support/random.ts';
import type { TrainingSet } from '../learner.ts';
import { sampleOf } from '../training-set.ts';
import type { Example, Experiment } from './experiment.ts';
import type { SplitName } from './split-names.ts';
import { type Fold, GROUP_KEYS, groupCount, makeFolds, mergeFolds } from './splits.ts';

/** A fold, as row numbers of a training set. */
export type RowFold = Record<keyof Fold, number[]>;

const FOLDS = 3;
/** Enough held-out windows to choose by: a large dataset needs only a part of one fold. */
const ENOUGH_HELD_OUT = 3000;

// How many subjects or trials a split needs. With under six trials, holding one out often removes a
// whole class. A split that the user did not ask for needs more, so that the choice is not luck.
const MIN_GROUPS = {
  requested: { subject: 3, trial: 6 },
  automatic: { subject: 8, trial: 24 },
};

/**
 * Two sessions are enough if each has trials of different targets. Otherwise holding one out may
 * remove a class, so it takes as many sessions as it would trials.
 */
function hasEnoughSessions(examples: Example[], neededTrials: number): boolean {
  const sessions = [...groupBy(examples, ({ trial }) => GROUP_KEYS.session(trial)).values()];
  const varies = (own: Example[]): boolean =>
    own.some(({ truth }) => String(truth) !== String(own[0].truth));
  return sessions.every(varies) || sessions.length >= neededTrials;
}

/** The strictest split that has enough groups, but no stricter than the `requested` one. */
export function innerSplit(examples: Example[], requested?: SplitName): SplitName {
  if (requested === 'blocked' || requested === 'shuffled') return 'blocked';
  const needed = MIN_GROUPS[requested ? 'requested' : 'automatic'];
  const trials = [...new Set(examples.map(({ trial }) => trial))];
  if ((requested ?? 'subject') === 'subject' && groupCount(trials, 'subject') >= needed.subject)
    return 'subject';
  if (
    requested !== 'trial' &&
    hasSeveralSessions(trials) &&
    hasEnoughSessions(examples, needed.trial)
  )
    return 'session';
  return groupCount(trials, 'trial') >= needed.trial ? 'trial' : 'blocked';
}

/** The folds for feature selection, made of a random sample of at most `maxWindows` windows. */
export function validationFolds(
  experiment: Experiment,
  examples: Example[],
  requested: SplitName,
  seed: number,
  maxWindows = 1000,
): RowFold[] {
  const sample = sampleOf(examples, maxWindows, seed);
  const split = innerSplit(sample, requested);
  const dataset = { ...experiment.dataset, path: `To select features, ${experiment.dataset.path}` };
  const folds = makeFolds({ ...experiment, dataset, examples: sample }, split, seed);
  // Blocked folds are not merged: each has gaps of its own, which would leave little to train on.
  const merged = split === 'blocked' ? folds : mergeFolds(new Random(seed).shuffle(folds), FOLDS);
  return asRows(examples, merged);
}

/** The folds for shrinking a model. There are none if the trials are too short to split. */
export function innerFolds(
  experiment: Experiment,
  examples: Example[],
  split: SplitName,
  seed: number,
): RowFold[] {
  let all: Fold[];
  try {
    all = new Random(seed).shuffle(makeFolds({ ...experiment, examples }, split, seed));
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
  const merged = split === 'blocked' ? all.slice(0, FOLDS) : mergeFolds(all, FOLDS);
  const folds: Fold[] = [];
  let heldOut = 0;
  for (const { train, test } of merged) {
    folds.push({ train, test: sampleOf(test, ENOUGH_HELD_OUT, seed) });
    heldOut += test.length;
    if (heldOut >= ENOUGH_HELD_OUT) break;
  }
  return asRows(examples, folds);
}

function asRows(examples: Example[], folds: Fold[]): RowFold[] {
  const rowOf = new Map(examples.map((example, row) => [example, row]));
  const rows = (some: Example[]): number[] => some.map((example) => rowOf.get(example) as number);
  return folds.map(({ train, test }) => ({ train: rows(train), test: rows(test) }));
}

/** For each target, the true and the predicted values of the held-out rows of all folds. */
export function crossValidate(
  { targets }: TrainingSet,
  folds: RowFold[],
  fitAndPredict: (train: number[], test: number[]) => number[][],
): { classCount: number; truth: number[]; predicted: number[] }[] {
  const predictions = folds.flatMap(({ train, test }) => fitAndPredict(train, test));
  return targets.map(({ classCount, values }, target) => ({
    classCount,
    truth: folds.flatMap(({ test }) => test.map((row) => values[row])),
    predicted: predictions.map((ofRow) => ofRow[target]),
  }));
}
