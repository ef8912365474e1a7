// Scores a recipe by cross-validation, or on a separate test dataset.

import type { Example, Experiment } from '../experiments/experiment.ts';
import { findLeaks, type Leak } from '../experiments/leaks.ts';
import { fitModel, type ModelOptions } from '../models/fit.ts';
import { reasonNames } from '../../pipeline/features/usability.ts';
import { groupBy } from '../../support/group-by.ts';
import { type Reporter, silentReporter } from '../../support/reporter.ts';
import { counted } from '../../support/text/format.ts';
import { listed } from '../../support/text/hints.ts';
import { checkEnrolment, enrolWearers } from './enrolment.ts';
import { delaySeconds, Playback, type PredictedFold } from './playback.ts';
import { type FoldOutcome, scoredOutputs } from './scoring.ts';
import { judgeFolds, type TargetResult } from './verdict.ts';
import { InputError } from '../../support/errors.ts';
import { type SplitName, SPLITS } from '../experiments/split-names.ts';
import {
  type Fold,
  makeFolds,
  makeSubjectFolds,
  makeTestFolds,
  strictestSplit,
} from '../experiments/splits.ts';

const USUAL_USABLE_SHARE = 0.9;

export interface Evaluation {
  /** `test` if a separate dataset was scored. */
  split: SplitName | 'test';
  folds: number;
  windows: number;
  featureCount: number;
  calibration: string;
  perSubject: boolean;
  smoothingWindows: number;
  /** How long a change of state takes to show in the predictions, on average. */
  delaySeconds: number;
  /** The share of the held-out windows that a board would call usable. All of them are scored. */
  usableShare: number;
  targets: Record<string, TargetResult>;
  /** With enrolment, `targets` has the scores after enrolling, and `without` those before. */
  enrolment?: { seconds: number; without: Record<string, TargetResult> };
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
  const split = test ? 'test' : (options.split ?? defaultSplit(experiment, perSubject));
  if (seconds !== undefined)
    checkEnrolment(experiment, split, test ?? experiment.examples, seconds);
  const folds =
    split === 'test'
      ? makeTestFolds(experiment, test ?? [], options)
      : (perSubject ? makeSubjectFolds : makeFolds)(experiment, split, options.seed);
  if (split === 'shuffled') {
    options.reporter.warn(
      'The shuffled split leaks: a held-out window overlaps or adjoins training windows of its own ' +
        'recording, so these scores are higher than a wearer would see. Prefer --split subject, session or trial.',
    );
  }
  warnOfUnseenClasses(experiment, folds, options.reporter);
  const leaks = reportLeaks(experiment, folds, options.reporter);
  const { outcomes, without } = await runFolds(experiment, folds, options);
  const judge = (scored: FoldOutcome[]): Evaluation['targets'] =>
    judgeFolds(experiment.targets, scored, { leaks, isTest: split === 'test' });
  const { plan } = experiment.pipeline;
  const evaluation: Evaluation = {
    split,
    folds: folds.length,
    windows: outcomes.reduce((sum, outcome) => sum + outcome.test.length, 0),
    featureCount: plan.features.length,
    calibration: experiment.recipe.calibration?.mode ?? 'none',
    perSubject,
    smoothingWindows: plan.smoothingWindows,
    delaySeconds: delaySeconds(plan),
    usableShare: reportUsable(outcomes, options.reporter),
    targets: judge(outcomes),
    enrolment: seconds === undefined ? undefined : { seconds, without: judge(without) },
  };
  return { evaluation, outcomes };
}

/** The strictest split that can be made. Too little data then costs the verdict, and is no error. */
export function defaultSplit(experiment: Experiment, perSubject = false): SplitName {
  const names = Object.keys(SPLITS) as SplitName[];
  const strictest = strictestSplit(experiment.dataset, perSubject);
  const isPossible = (split: SplitName): boolean => {
    try {
      return (perSubject ? makeSubjectFolds : makeFolds)(experiment, split, 0).length > 0;
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  };
  return names.slice(0, names.indexOf(strictest) + 1).findLast(isPossible) ?? strictest;
}

/** Warns of each leak. The verdicts then need them too. */
export function reportLeaks(experiment: Experiment, folds: Fold[], reporter: Reporter): Leak[] {
  const leaks = findLeaks(experiment, folds);
  for (const { reason, remedy } of leaks) reporter.warn(`${reason} ${remedy}`);
  return leaks;
}

/** Returns the share of usable windows, and warns if a wearer would often see no state. */
function reportUsable(outcomes: FoldOutcome[], reporter: Reporter): number {
  const reasons = outcomes.flatMap((outcome) => outcome.reasons);
  const share = reasons.filter((bits) => bits === 0).length / reasons.length;
  if (share >= USUAL_USABLE_SHARE) return share;
  const percent = (part: number): string => `${Math.round(100 * part)}%`;
  const causes = Array.from(
    groupBy(reasons.flatMap(reasonNames), (reason) => reason),
    ([reason, windows]) => `${reason} ${percent(windows.length / reasons.length)}`,
  );
  reporter.warn(
    `A board would call only ${percent(share)} of the held-out windows usable, and show no state for the rest (${listed(causes)}). Leave out faulty electrodes with --channels, or train on data that is more like this.`,
  );
  return share;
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

/**
 * Trains a model on each fold's training windows, and predicts its held-out ones. With enrolment
 * there is an outcome for each held-out person, and `without` has the same before enrolling.
 */
export async function runFolds(
  experiment: Experiment,
  folds: Fold[],
  options: EvaluateOptions,
): Promise<Record<'outcomes' | 'without', FoldOutcome[]>> {
  const { test = experiment.examples, enrolSeconds, reporter } = options;
  const playback = await Playback.open(experiment, test);
  const [predicted, without]: PredictedFold[][] = [[], []];
  for (const [done, fold] of folds.entries()) {
    reporter.progress('Scoring folds', done, folds.length);
    const { heads } = await fitModel(experiment, fold.train, {
      ...options,
      reporter: silentReporter,
    });
    if (enrolSeconds === undefined) {
      predicted.push(playback.predict(fold, heads));
      continue;
    }
    for (const wearer of enrolWearers(experiment, fold, enrolSeconds)) {
      predicted.push(playback.predict(wearer, heads));
      without.push(playback.predict({ ...wearer, enrolled: undefined }, heads));
    }
  }
  return { outcomes: playback.smooth(predicted), without: playback.smooth(without) };
}
