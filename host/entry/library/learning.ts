import type { z } from 'zod';
import { findBoard } from '../../device/boards/board.ts';
import { buildModel } from '../../device/bundles/build.ts';
import { evaluate as evaluateExperiment } from '../../learning/evaluation/evaluate.ts';
import {
  examplesFrom,
  prepareExperiment,
  type Experiment,
} from '../../learning/experiments/experiment.ts';
import type { ModelOptions } from '../../learning/models/fit.ts';
import { trainModel } from '../../learning/models/model.ts';
import { loadRecipe, parseRecipe } from '../../learning/recipes/load.ts';
import { bundleHandle, datasets, modelHandle, models } from './files.ts';
import { buildOptions, checked, evaluateOptions, trainOptions } from './options.ts';
import { sourceOptionsOf } from './sources.ts';
import type {
  BuildOptions,
  Bundle,
  Dataset,
  EvaluateOptions,
  Evaluation,
  Model,
  TrainOptions,
} from './types.ts';

type Given = z.infer<typeof trainOptions>;

async function experimentOf(
  dataset: Dataset,
  given: Given,
  withFloat: boolean,
): Promise<Experiment> {
  const recipe =
    typeof given.recipe === 'string'
      ? await loadRecipe(given.recipe)
      : parseRecipe(given.recipe, 'The recipe');
  return prepareExperiment(recipe, datasets.open(dataset), {
    ...sourceOptionsOf(given, given.reporter),
    withFloat,
  });
}

function fitting({ seed, flashBudget, portable, reporter }: Given): ModelOptions {
  return { seed, flashBudget, flavour: portable ? 'portable' : 'accelerated', reporter };
}

/** Learns from every window of the dataset. */
export async function train(dataset: Dataset, options: TrainOptions = {}): Promise<Model> {
  const given = checked(trainOptions, options, 'train');
  return modelHandle(await trainModel(await experimentOf(dataset, given, false), fitting(given)));
}

/** Scores a recipe on held-out windows: in floating point, in fixed point, and by a trivial guess. */
export async function evaluate(
  dataset: Dataset,
  options: EvaluateOptions = {},
): Promise<Evaluation> {
  const given = checked(evaluateOptions, options, 'evaluate');
  const other = options.test && datasets.open(options.test);
  const experiment = await experimentOf(dataset, given, true);
  const test =
    other && (await examplesFrom(experiment, other, { withFloat: true, reporter: given.reporter }));
  const { evaluation } = await evaluateExperiment(experiment, {
    ...fitting(given),
    split: given.split,
    test,
  });
  const { split, windows, featureCount, targets } = evaluation;
  const synthetic = dataset.synthetic || (other?.synthetic ?? false);
  return { split, windows, featureCount, synthetic, targets };
}

/** Quantizes, generates, compiles and checks the fit. It needs no C compiler. */
export async function build(model: Model, options: BuildOptions): Promise<Bundle> {
  const { board, portable } = checked(buildOptions, options, 'build');
  const flavour = portable ? 'portable' : 'accelerated';
  return bundleHandle((await buildModel(models.open(model), findBoard(board), flavour)).bundle);
}
