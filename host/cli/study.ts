// The steps that train, evaluate and run have in common.

import { filesOf } from '../datasets/dataset.ts';
import { openDataset } from '../datasets/open.ts';
import { evaluate, type Evaluation } from '../evaluation/evaluate.ts';
import { examplesFrom, prepareStudy, type Study } from '../learning/examples.ts';
import { datasetOptions, guardOutput, recipeFrom } from './inputs.ts';
import type { ScoreOptions, TrainOptions } from './options.ts';
import { terminal } from './terminal.ts';

export async function openStudy(
  path: string,
  options: TrainOptions & { output?: string },
  withFloat: boolean,
): Promise<Study> {
  const recipe = await recipeFrom(options);
  const dataset = await openDataset(path, datasetOptions(options));
  await guardOutput(options.output, [options.recipe, ...filesOf(dataset)]);
  return prepareStudy(recipe, dataset, {
    channels: options.channels,
    withFloat,
    reporter: terminal,
  });
}

export async function scoreStudy(
  study: Study,
  options: ScoreOptions,
): Promise<Evaluation & { synthetic: boolean }> {
  const other =
    options.test === undefined
      ? undefined
      : await openDataset(options.test, datasetOptions(options));
  const test = other && (await examplesFrom(study, other, { withFloat: true, reporter: terminal }));
  return {
    ...evaluate(study, { split: options.split, seed: options.seed, test, reporter: terminal }),
    synthetic: study.dataset.synthetic || (other?.synthetic ?? false),
  };
}
