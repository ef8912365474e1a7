// Scores a design on groups that are held out of the training windows.

import { classScores, correlation } from '../experiments/metrics.ts';
import type { SplitName } from '../experiments/split-names.ts';
import { type Fold, makeFolds, mergeFolds } from '../experiments/splits.ts';
import type { Example, Experiment } from '../experiments/experiment.ts';
import type { TrainingSet } from '../learner.ts';
import { projectRows } from '../algorithms/projection.ts';
import { predictAll } from '../learners/registry.ts';
import { rowsOf } from '../algorithms/svm/kernel.ts';
import { mean } from '../../reference/float/statistics.ts';
import type { RowFold } from '../selection/validation.ts';
import { InputError } from '../../support/errors.ts';
import { Random } from '../../support/random.ts';
import { silentReporter } from '../../support/reporter.ts';
import type { Design } from '../shrinking/method.ts';
import { onlyRows, sampleOf } from '../shrinking/sample.ts';

const FOLDS = 3;
/** So many held-out windows are enough: a large table needs one fold, and only a part of that. */
const AMPLE_HELD_OUT = 3000;

// A split that was asked for is followed wherever it can be. Otherwise it takes enough groups that
// the choice is more than luck.
const LEAST_GROUPS = {
  asked: { subject: 3, trial: 6 },
  unasked: { subject: 8, trial: 24 },
};

/** How to group the training windows, given the split that the model is to be judged by. */
export function innerSplit(examples: Example[], outer?: SplitName): SplitName {
  const least = LEAST_GROUPS[outer ? 'asked' : 'unasked'];
  const trials = [...new Set(examples.map(({ trial }) => trial))];
  const subjectCount = new Set(trials.map(({ subject }) => subject)).size;
  const trialCount = new Set(trials.map(({ subject, trial }) => JSON.stringify([subject, trial])))
    .size;
  if (outer === 'blocked' || outer === 'shuffled') return 'blocked';
  if (outer !== 'trial' && subjectCount >= least.subject) return 'subject';
  return trialCount >= least.trial ? 'trial' : 'blocked';
}

/** There are none where the trials are too short to hold anything out. */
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
  const rowOf = new Map(examples.map((example, row) => [example, row]));
  const rows = (some: Example[]): number[] => some.map((example) => rowOf.get(example) as number);
  const folds: RowFold[] = [];
  let held = 0;
  // Merged blocks would leave little to train on, since each has its own gaps.
  for (const { train, test } of split === 'blocked'
    ? all.slice(0, FOLDS)
    : mergeFolds(all, FOLDS)) {
    folds.push({ train: rows(train), test: sampleOf(rows(test), AMPLE_HELD_OUT, seed) });
    held += test.length;
    if (held >= AMPLE_HELD_OUT) break;
  }
  return folds;
}

/** The mean over the targets of PCC, or of balanced accuracy rescaled so that chance is 0 too. */
export function validateDesign(
  design: Design,
  bytes: number,
  data: TrainingSet,
  folds: RowFold[],
): number {
  const predictions = folds.flatMap(({ train, test }) => {
    const training = { ...onlyRows(data, train), reporter: silentReporter };
    const { projection, learned } = design.fit(training, bytes, true);
    const heldOut = onlyRows(data, test);
    const { inputs, features } = projection ? projectRows(projection, heldOut) : heldOut;
    return predictAll(learned, rowsOf(inputs, features.length));
  });
  const scores = data.targets.map(({ classCount, values }, target) => {
    const truth = folds.flatMap(({ test }) => test.map((row) => values[row]));
    const predicted = predictions.map((answers) => answers[target]);
    if (!classCount) return correlation(truth, predicted);
    return (classScores(truth, predicted).balancedAccuracy - 1 / classCount) / (1 - 1 / classCount);
  });
  return mean(scores);
}
