// Scores several recipes on the same folds of one dataset, and tests whether their scores differ.

import type { Example, Experiment } from '../experiments/experiment.ts';
import type { ModelOptions } from '../models/fit.ts';
import { InputError } from '../../support/errors.ts';
import { sharedFolds } from './compare-folds.ts';
import { defaultSplit, reportLeaks, runFolds } from './evaluate.ts';
import { delaySeconds } from './playback.ts';
import { type FoldOutcome, scoreFolds, type TargetScores } from './scoring.ts';
import { judgeFolds, type TargetResult } from './verdict.ts';
import type { SplitName } from '../experiments/split-names.ts';
import { holmAdjusted, type PairedTest, pairedTest } from './t-test.ts';

export interface Contender {
  name: string;
  experiment: Experiment;
}

export interface ContenderScores {
  name: string;
  windows: number;
  featureCount: number;
  delaySeconds: number;
  /** Only the targets that every recipe has. */
  targets: Record<string, TargetResult>;
  /** For each target, the fixed-point score that is tested, in each fold. */
  foldScores: Record<string, number[]>;
}

/** Unlike PCC, these scores are defined in a fold whose windows all have the same true value. */
export type TestedScore = 'mae' | 'balancedAccuracy';

/** The test of recipe `a`'s score minus recipe `b`'s. `adjustedP` has Holm's correction. */
export interface Difference extends PairedTest {
  target: string;
  score: TestedScore;
  a: string;
  b: string;
  adjustedP: number;
}

export interface Comparison {
  split: SplitName;
  folds: number;
  synthetic: boolean;
  recipes: ContenderScores[];
  tests: Difference[];
}

export const T_TEST_CAUTION =
  'Folds share training data, so they are not independent, and these p-values are too small. Read them as a guide.';

export async function compareExperiments(
  contenders: Contender[],
  options: ModelOptions,
): Promise<Comparison> {
  const experiments = contenders.map(({ experiment }) => experiment);
  const split = options.split ?? defaultSplit(experiments[0]);
  const { dataset } = experiments[0];
  const folds = sharedFolds(experiments, split, options.seed);
  if (folds[0].length < 2) {
    const longest = Math.max(...experiments.map(({ recipe }) => recipe.windowSeconds));
    throw new InputError(
      `The ${split} split of ${dataset.path} has fewer than two folds in which every recipe has whole windows (up to ${longest} s) to learn from and to score. Use another --split, or shorter windows.`,
    );
  }
  if (split === 'shuffled') {
    options.reporter.warn(
      'The shuffled split leaks, and favours the recipe that best recognises a recording. Prefer --split subject, session or trial.',
    );
  }
  const leaks = experiments.map((own, at) => reportLeaks(own, folds[at], options.reporter));
  const outcomes: FoldOutcome[][] = [];
  for (const [at, { name, experiment }] of contenders.entries()) {
    const reporter: ModelOptions['reporter'] = {
      progress: (_, ...step) => options.reporter.progress(`Scoring ${name}`, ...step),
      warn: (message) => options.reporter.warn(message),
    };
    outcomes.push((await runFolds(experiment, folds[at], { ...options, reporter })).outcomes);
  }

  const pooled = experiments.map(({ targets }, at) =>
    judgeFolds(targets, outcomes[at], { leaks: leaks[at], isTest: false }),
  );
  const tested = testedScores(pooled);
  const recipes = contenders.map(({ name, experiment }, at): ContenderScores => {
    const byFold = outcomes[at].map((outcome, fold) =>
      scoreFolds(experiment.targets, [onlyOn(folds[at][fold].common, outcome)]),
    );
    return {
      name,
      windows: outcomes[at].reduce((sum, { test }) => sum + test.length, 0),
      featureCount: experiment.pipeline.plan.features.length,
      delaySeconds: delaySeconds(experiment.pipeline.plan),
      targets: Object.fromEntries(tested.map(([target]) => [target, pooled[at][target]])),
      foldScores: Object.fromEntries(
        tested.map(([target, score]) => [
          target,
          byFold.map((scores) => scores[target].fixed[score] as number),
        ]),
      ),
    };
  });
  const tests = differences(recipes, tested);
  return { split, folds: folds[0].length, synthetic: dataset.synthetic, recipes, tests };
}

function onlyOn(windows: Example[], outcome: FoldOutcome): FoldOutcome {
  const wanted = new Set(windows);
  const kept = <Row>(rows: Row[]): Row[] => rows.filter((_, at) => wanted.has(outcome.test[at]));
  const { test, float, fixed } = outcome;
  return { ...outcome, test: kept(test), float: kept(float), fixed: kept(fixed) };
}

/**
 * The score to test for each shared target: MAE if every recipe predicts a rating, and otherwise
 * the balanced accuracy of its classes.
 */
function testedScores(pooled: Record<string, TargetScores>[]): [string, TestedScore][] {
  return Object.keys(pooled[0])
    .filter((target) => pooled.every((scores) => target in scores))
    .map((target) => {
      const allRate = pooled.every((scores) => scores[target].fixed.mae !== undefined);
      return [target, allRate ? 'mae' : 'balancedAccuracy'];
    });
}

function differences(recipes: ContenderScores[], tested: [string, TestedScore][]): Difference[] {
  const pairs = recipes.flatMap((a, at) => recipes.slice(at + 1).map((b) => [a, b]));
  const tests = tested.flatMap(([target, score]) =>
    pairs.map(([a, b]) => ({
      target,
      score,
      a: a.name,
      b: b.name,
      ...pairedTest(a.foldScores[target], b.foldScores[target]),
    })),
  );
  const adjusted = holmAdjusted(tests.map(({ p }) => p));
  return tests.map((test, at) => ({ ...test, adjustedP: adjusted[at] }));
}
