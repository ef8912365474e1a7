// The steps that the commands which learn have in common.

import { type Dataset, filesOf } from '../../data/datasets/dataset.ts';
import { openDataset } from '../../data/open-dataset.ts';
import {
  type EvaluateOptions,
  evaluate,
  type Evaluation,
} from '../../learning/evaluation/evaluate.ts';
import type { FoldOutcome } from '../../learning/evaluation/scoring.ts';
import {
  examplesFrom,
  prepareExperiment,
  type Experiment,
} from '../../learning/experiments/experiment.ts';
import type { ModelOptions } from '../../learning/models/fit.ts';
import { InputError } from '../../support/errors.ts';
import { listed } from '../../support/text/hints.ts';
import { datasetOptions, guardOutput, recipeFrom, sourceOptions } from './inputs.ts';
import type { ScoreOptions, TrainOptions } from './options.ts';
import { terminal } from './terminal.ts';

function onlySubject(dataset: Dataset, subject: string): Dataset {
  const trials = dataset.trials.filter((trial) => trial.subject === subject);
  if (trials.length > 0) return { ...dataset, trials };
  const subjects = [...new Set(dataset.trials.map((trial) => trial.subject))];
  throw new InputError(
    `${dataset.path} has no subject ${subject}. Choose from ${listed(subjects)}.`,
  );
}

export async function openExperiment(
  path: string,
  options: TrainOptions & { output?: string; report?: string },
  withFloat: boolean,
): Promise<Experiment> {
  const recipe = await recipeFrom(options);
  const whole = await openDataset(path, datasetOptions(options));
  for (const output of [options.output, options.report]) {
    await guardOutput(output, [options.recipe, ...filesOf(whole)]);
  }
  const dataset = options.subject === undefined ? whole : onlySubject(whole, options.subject);
  return prepareExperiment(recipe, dataset, { ...sourceOptions(options), withFloat });
}

export function modelOptions({ seed, flashBudget, portable }: TrainOptions): ModelOptions {
  return { seed, flashBudget, flavour: portable ? 'portable' : 'accelerated', reporter: terminal };
}

export interface ScoredExperiment {
  evaluation: Evaluation & { synthetic: boolean };
  outcomes: FoldOutcome[];
  /** What it was scored with. */
  options: EvaluateOptions;
}

export async function scoreExperiment(
  experiment: Experiment,
  given: ScoreOptions,
): Promise<ScoredExperiment> {
  const other =
    given.test === undefined ? undefined : await openDataset(given.test, datasetOptions(given));
  const test =
    other && (await examplesFrom(experiment, other, { withFloat: true, reporter: terminal }));
  const { split, perSubject, enroll: enrolSeconds } = given;
  const options = { ...modelOptions(given), split, test, perSubject, enrolSeconds };
  const { evaluation, outcomes } = await evaluate(experiment, options);
  const synthetic = experiment.dataset.synthetic || (other?.synthetic ?? false);
  return { evaluation: { ...evaluation, synthetic }, outcomes, options };
}
