// Scores a recipe by cross-validation, or on a separate test dataset.

import type { Example, Experiment } from '../experiments/experiment.ts';
import { fitModel, type ModelOptions } from '../models/fit.ts';
import type { Head } from '../heads/heads.ts';
import { type Reporter, silentReporter } from '../../support/reporter.ts';
import { counted } from '../../support/text/format.ts';
import { listed } from '../../support/text/hints.ts';
import { checkEnrolment, enrolWearers } from './enrolment.ts';
import { predictFixed, predictFloat } from './predictors.ts';
import { type FoldOutcome, scoredOutputs, scoreFolds, type TargetScores } from './scoring.ts';
import type { SplitName } from '../experiments/split-names.ts';
import {
  type Fold,
  makeFolds,
  makeSubjectFolds,
  makeTestFolds,
  strictestSplit,
} from '../experiments/splits.ts';

export interface Evaluation {
  /** `test` if a separate dataset was scored. */
  split: SplitName | 'test';
  folds: number;
  windows: number;
  featureCount: number;
  calibration: string;
  perSubject: boolean;
  targets: Record<string, TargetScores>;
  /** With enrolment, `targets` has the scores after enrolling, and `without` those before. */
  enrolment?: { seconds: number; without: Record<string, TargetScores> };
}

export interface EvaluateOptions extends ModelOptions {
  split?: SplitName;
  /** The windows of a separate dataset to score, in place of a split. */
  test?: Example[];
  /** Each subject gets models of their own, and the split is made within the subject. */
  perSubject?: boolean;
  /** Enrols this many seconds from the start of each held-out trial, and scores the rest. */
  enrolSeconds?: number;
}

/** The pooled scores, and the predictions of each fold that they come from. */
export async function evaluate(
  experiment: Experiment,
  options: EvaluateOptions,
): Promise<{ evaluation: Evaluation; outcomes: FoldOutcome[] }> {
  const { test, perSubject = false, enrolSeconds: seconds } = options;
  const split = test ? 'test' : (options.split ?? strictestSplit(experiment.dataset, perSubject));
  if (seconds !== undefined)
    checkEnrolment(experiment, split, test ?? experiment.examples, seconds);
  const folds =
    split === 'test'
      ? makeTestFolds(experiment, test ?? [], options)
      : (perSubject ? makeSubjectFolds : makeFolds)(experiment, split, options.seed);
  if (split === 'shuffled') {
    options.reporter.warn(
      'The shuffled split leaks: a held-out window overlaps or adjoins training windows of its own ' +
        'recording, so these scores are higher than a wearer would see. Prefer --split blocked, trial or subject.',
    );
  }
  warnOfUnseenClasses(experiment, folds, options.reporter);
  const without: FoldOutcome[] = [];
  const outcomes = await runFolds(experiment, folds, options, (fold, heads) => {
    if (seconds === undefined) return [predictFold(experiment, fold, heads)];
    const wearers = enrolWearers(experiment, fold, seconds);
    without.push(...wearers.map((wearer) => predictFold(experiment, wearer, heads)));
    return wearers.map((wearer) => predictFold(experiment, wearer, heads, wearer.enrolled));
  });
  const evaluation: Evaluation = {
    split,
    folds: folds.length,
    windows: outcomes.reduce((sum, outcome) => sum + outcome.test.length, 0),
    featureCount: experiment.pipeline.plan.features.length,
    calibration: experiment.recipe.calibration?.mode ?? 'none',
    perSubject,
    targets: scoreFolds(experiment.targets, outcomes),
    enrolment:
      seconds === undefined
        ? undefined
        : { seconds, without: scoreFolds(experiment.targets, without) },
  };
  return { evaluation, outcomes };
}

/** A model cannot predict a class that it was not trained on, so the user is told why it fails. */
function warnOfUnseenClasses({ targets }: Experiment, folds: Fold[], reporter: Reporter): void {
  for (const output of scoredOutputs(targets).slice(0, targets.length)) {
    const unseen = folds.flatMap(({ train, test }) => {
      const seen = new Set(train.map(({ truth }) => output.class(truth)));
      return test.map(({ truth }) => output.class(truth)).filter((index) => !seen.has(index));
    });
    if (unseen.length === 0) continue;
    const labels = [...new Set(unseen)].map((index) => output.labels[index]);
    reporter.warn(
      `For ${counted(unseen.length, 'held-out window')}, the training data had no example of their ${output.name} (${listed(labels)}), which lowers the scores. Add more people or trials, or use a less strict --split.`,
    );
  }
}

function predictFold(
  experiment: Experiment,
  fold: Fold,
  heads: Head[],
  enrolled?: Example[],
): FoldOutcome {
  return {
    ...fold,
    float: predictFloat(experiment, heads, fold.test, enrolled),
    fixed: predictFixed(experiment, heads, fold.test, enrolled),
  };
}

/** Trains a model on each fold's training windows, and predicts its held-out ones. */
export async function runFolds(
  experiment: Experiment,
  folds: Fold[],
  options: ModelOptions,
  predict = (fold: Fold, heads: Head[]): FoldOutcome[] => [predictFold(experiment, fold, heads)],
): Promise<FoldOutcome[]> {
  const outcomes: FoldOutcome[] = [];
  for (const [done, fold] of folds.entries()) {
    options.reporter.progress('Scoring folds', done, folds.length);
    const { heads } = await fitModel(experiment, fold.train, {
      ...options,
      reporter: silentReporter,
    });
    outcomes.push(...predict(fold, heads));
  }
  return outcomes;
}
