import type { Example, Study } from '../experiments/experiment.ts';
import { fitModel, type ModelOptions } from '../models/fit.ts';
import type { Head } from '../heads/heads.ts';
import { type Reporter, silentReporter } from '../../support/reporter.ts';
import { counted } from '../../support/text/format.ts';
import { listed } from '../../support/text/hints.ts';
import { checkEnrolment, enrolWearers } from './enrolment.ts';
import { predictFixed, predictFloat } from './predictors.ts';
import { type FoldOutcome, readingsOf, scoreFolds, type TargetScores } from './scoring.ts';
import type { SplitName } from '../experiments/split-names.ts';
import { type Fold, makeFolds, makeSubjectFolds, strictestSplit } from '../experiments/splits.ts';

export interface Evaluation {
  /** `test` where other data was scored. */
  split: SplitName | 'test';
  folds: number;
  windows: number;
  featureCount: number;
  calibration: string;
  perSubject: boolean;
  targets: Record<string, TargetScores>;
  /** `targets` is then with enrolment, and this has the same windows without. */
  enrolment?: { seconds: number; without: Record<string, TargetScores> };
}

export interface EvaluateOptions extends ModelOptions {
  split?: SplitName;
  /** Other data to score, in place of a split. */
  test?: Example[];
  /** Each subject gets models of their own, and the split is made within the subject. */
  perSubject?: boolean;
  /** Enrols this much of the start of each held-out trial, and scores the rest. */
  enrolSeconds?: number;
}

export async function evaluate(study: Study, options: EvaluateOptions): Promise<Evaluation> {
  return (await evaluateWithOutcomes(study, options)).evaluation;
}

export async function evaluateWithOutcomes(
  study: Study,
  options: EvaluateOptions,
): Promise<{ evaluation: Evaluation; outcomes: FoldOutcome[] }> {
  const { test, perSubject = false, enrolSeconds: seconds } = options;
  const split = test ? 'test' : (options.split ?? strictestSplit(study.dataset, perSubject));
  if (seconds !== undefined) checkEnrolment(study, split, test ?? study.examples, seconds);
  const folds =
    split === 'test'
      ? [{ train: study.examples, test: test ?? [] }]
      : (perSubject ? makeSubjectFolds : makeFolds)(study, split, options.seed);
  if (split === 'shuffled') {
    options.reporter.warn(
      'The shuffled split leaks: a held-out window overlaps or adjoins training windows of its own ' +
        'recording, so these scores are higher than a wearer would see. Prefer --split blocked, trial or subject.',
    );
  }
  warnOfUnseenClasses(study, folds, options.reporter);
  const without: FoldOutcome[] = [];
  const outcomes = await runFolds(study, folds, options, (fold, heads) => {
    if (seconds === undefined) return [predictFold(study, fold, heads)];
    const wearers = enrolWearers(study, fold, seconds);
    without.push(...wearers.map((wearer) => predictFold(study, wearer, heads)));
    return wearers.map((wearer) => predictFold(study, wearer, heads, wearer.enrolled));
  });
  const evaluation: Evaluation = {
    split,
    folds: folds.length,
    windows: outcomes.reduce((sum, outcome) => sum + outcome.test.length, 0),
    featureCount: study.pipeline.plan.features.length,
    calibration: study.recipe.calibration?.mode ?? 'none',
    perSubject,
    targets: scoreFolds(study.targets, outcomes),
    enrolment:
      seconds === undefined ? undefined : { seconds, without: scoreFolds(study.targets, without) },
  };
  return { evaluation, outcomes };
}

/** No model can name a class that it never met, so such scores would look like a fault. */
function warnOfUnseenClasses({ targets }: Study, folds: Fold[], reporter: Reporter): void {
  for (const reading of readingsOf(targets).slice(0, targets.length)) {
    const unseen = folds.flatMap(({ train, test }) => {
      const seen = new Set(train.map(({ truth }) => reading.class(truth)));
      return test.map(({ truth }) => reading.class(truth)).filter((index) => !seen.has(index));
    });
    if (unseen.length === 0) continue;
    const labels = [...new Set(unseen)].map((index) => reading.labels[index]);
    reporter.warn(
      `For ${counted(unseen.length, 'held-out window')}, training had no ${reading.name} like theirs (${listed(labels)}), which lowers the scores. Add more people or trials, or use a less strict --split.`,
    );
  }
}

function predictFold(study: Study, fold: Fold, heads: Head[], enrolled?: Example[]): FoldOutcome {
  return {
    ...fold,
    float: predictFloat(study, heads, fold.test, enrolled),
    fixed: predictFixed(study, heads, fold.test, enrolled),
  };
}

export async function runFolds(
  study: Study,
  folds: Fold[],
  options: ModelOptions,
  predict = (fold: Fold, heads: Head[]): FoldOutcome[] => [predictFold(study, fold, heads)],
): Promise<FoldOutcome[]> {
  const outcomes: FoldOutcome[] = [];
  for (const [done, fold] of folds.entries()) {
    options.reporter.progress('Scoring folds', done, folds.length);
    const heads = await fitModel(study, fold.train, { ...options, reporter: silentReporter });
    outcomes.push(...predict(fold, heads));
  }
  return outcomes;
}
