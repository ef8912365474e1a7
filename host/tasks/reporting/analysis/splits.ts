// Scores the same experiment on the other splits, for comparison.

import {
  evaluate,
  type EvaluateOptions,
  type Evaluation,
} from '../../../learning/evaluation/evaluate.ts';
import { type SplitName, SPLITS } from '../../../learning/experiments/split-names.ts';
import type { Experiment } from '../../../learning/experiments/experiment.ts';
import { CheckError, InputError } from '../../../support/errors.ts';
import type { Reporter } from '../../../support/reporter.ts';

/** A result, or the reason why the data or the budget allows none. */
export type Attempt<Result> = { result: Result } | { reason: string };

export type SplitRun = { split: Evaluation['split'] } & Attempt<Evaluation>;

export async function attempt<Result>(
  work: () => Result | Promise<Result>,
): Promise<Attempt<Result>> {
  try {
    return { result: await work() };
  } catch (error) {
    if (error instanceof InputError || error instanceof CheckError)
      return { reason: error.message };
    throw error;
  }
}

/**
 * Shows progress under `label`, and drops warnings: the user did not ask for these runs, and the
 * page itself says that shuffling leaks.
 */
export function withProgressLabel(label: string, reporter: Reporter): Reporter {
  return { progress: (_, ...share) => reporter.progress(label, ...share), warn: () => undefined };
}

/** Every split, from the most lenient, and last the test data if `chosen` was scored on some. */
export async function scoreSplits(
  experiment: Experiment,
  chosen: Evaluation,
  options: EvaluateOptions,
): Promise<SplitRun[]> {
  const runs: SplitRun[] = [];
  for (const split of Object.keys(SPLITS) as SplitName[]) {
    const reporter = withProgressLabel(`Report: scoring the ${split} split`, options.reporter);
    const plain = { ...options, split, reporter, test: undefined, enrolSeconds: undefined };
    const run = await attempt(() =>
      split === chosen.split
        ? chosen
        : evaluate(experiment, plain).then(({ evaluation }) => evaluation),
    );
    runs.push({ split, ...run });
  }
  return chosen.split === 'test' ? [...runs, { split: 'test', result: chosen }] : runs;
}
