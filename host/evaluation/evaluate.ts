import type { Example, Study } from '../learning/examples.ts';
import { fitHeads, type FitOptions } from '../learning/heads.ts';
import { silentReporter } from '../support/reporter.ts';
import { fixedPredictor, floatPredictor } from './predictors.ts';
import { type FoldOutcome, scoreFolds, type TargetScores } from './scoring.ts';
import type { SplitName } from './split-names.ts';
import { type Fold, makeFolds, strictestSplit } from './splits.ts';

export interface Evaluation {
  /** `test` where other data was scored. */
  split: SplitName | 'test';
  folds: number;
  windows: number;
  featureCount: number;
  targets: Record<string, TargetScores>;
}

export interface EvaluateOptions extends FitOptions {
  split?: SplitName;
  /** Other data to score, in place of a split. */
  test?: Example[];
}

export function evaluate(study: Study, options: EvaluateOptions): Evaluation {
  const split = options.split ?? strictestSplit(study.dataset);
  const folds = options.test
    ? [{ train: study.examples, test: options.test }]
    : makeFolds(study, split, options.seed);
  if (split === 'shuffled') {
    options.reporter.warn(
      'The shuffled split leaks: a held-out window overlaps or adjoins training windows of its own ' +
        'recording, so these scores are higher than a wearer would see. Prefer --split blocked, trial or subject.',
    );
  }
  const outcomes = runFolds(study, folds, options);
  return {
    split: options.test ? 'test' : split,
    folds: folds.length,
    windows: folds.reduce((sum, { test }) => sum + test.length, 0),
    featureCount: study.pipeline.plan.features.length,
    targets: scoreFolds(study.targets, outcomes),
  };
}

export function runFolds(
  study: Study,
  folds: Fold[],
  { seed, reporter }: FitOptions,
): FoldOutcome[] {
  return folds.map((fold, done) => {
    reporter.progress('Scoring folds', done, folds.length);
    const heads = fitHeads(study, fold.train, { seed, reporter: silentReporter });
    return {
      ...fold,
      float: fold.test.map(floatPredictor(study, heads)),
      fixed: fold.test.map(fixedPredictor(study, heads)),
    };
  });
}
