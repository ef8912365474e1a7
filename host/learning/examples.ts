// A dataset turned into labelled windows.

import { createHash } from 'node:crypto';
import type { Target } from '../../codegen/plan/plan.ts';
import type { Dataset, Trial } from '../datasets/dataset.ts';
import { SegmentReader } from '../datasets/segments.ts';
import { chooseChannels } from '../pipeline/channels.ts';
import { designPipeline } from '../pipeline/design.ts';
import { encodeValue, toCounts } from '../pipeline/encoding.ts';
import { type Extractor, makeExtractor } from '../pipeline/extractor.ts';
import type { Pipeline } from '../pipeline/pipeline.ts';
import { readSignal } from '../pipeline/signals.ts';
import { type Recipe, RecipeError } from '../recipes/recipe.ts';
import { runFloat } from '../reference/float/run.ts';
import { InputError } from '../support/errors.ts';
import type { Reporter } from '../support/reporter.ts';
import { type DatasetTarget, labelsOf, targetsOf } from './targets.ts';

export interface Example {
  trial: Trial;
  /** Its place among the trial's windows, and their number. */
  window: number;
  windowsInTrial: number;
  /** The features as the module computes them. */
  fixed: Int32Array;
  /** The float reference's, in the same encoding. Only where they were asked for. */
  float?: Float64Array;
  /** One for each target. */
  truth: number[];
}

export interface Study {
  recipe: Recipe;
  dataset: Dataset;
  pipeline: Pipeline;
  extract: Extractor;
  targets: Target[];
  examples: Example[];
  /** Of the samples and targets that were used, wherever their files lie. */
  dataHash: string;
}

export interface StudyOptions {
  channels?: string[];
  withFloat?: boolean;
  reporter: Reporter;
}

export async function prepareStudy(
  recipe: Recipe,
  dataset: Dataset,
  options: StudyOptions,
): Promise<Study> {
  const reader = new SegmentReader(options.reporter);
  const available = await reader.channelNames(dataset.trials[0]);
  const pipeline = designPipeline(recipe, chooseChannels(recipe, available, options.channels));
  const targets = targetsOf(recipe, dataset);
  for (const { target, truthOf } of targets) {
    if (target.kind === 'class' && new Set(dataset.trials.map(truthOf)).size < 2) {
      const only = target.labels[truthOf(dataset.trials[0])];
      throw new RecipeError(
        recipe,
        `in ${dataset.path} every trial's ${target.name} is ${only}, and one class leaves nothing to learn. Add trials of another.`,
      );
    }
  }
  options.reporter.progress('Compiling the feature module');
  const study = { recipe, dataset, pipeline, extract: await makeExtractor(pipeline.plan) };
  return {
    ...study,
    targets: targets.map(({ target }) => target),
    ...(await collect(study, targets, reader, options)),
  };
}

/** The windows of other data, with this study's features and targets. */
export async function examplesFrom(
  study: Study,
  dataset: Dataset,
  options: StudyOptions,
): Promise<Example[]> {
  const offered = targetsOf(study.recipe, dataset, labelsOf(study.dataset));
  const targets = study.targets.map(({ name }) => {
    const match = offered.find(({ target }) => target.name === name);
    if (match) return match;
    throw new InputError(
      `${dataset.path} has no ${name}, which ${study.dataset.path} trains. Add that column.`,
    );
  });
  return (
    await collect({ ...study, dataset }, targets, new SegmentReader(options.reporter), options)
  ).examples;
}

async function collect(
  { dataset, pipeline, extract }: Pick<Study, 'dataset' | 'pipeline' | 'extract'>,
  targets: DatasetTarget[],
  reader: SegmentReader,
  { withFloat, reporter }: StudyOptions,
): Promise<Pick<Study, 'examples' | 'dataHash'>> {
  const { plan } = pipeline;
  const encodings = plan.features.map((index) => plan.values[index]);
  const hash = createHash('sha256');
  const examples: Example[] = [];
  for (const [done, trial] of dataset.trials.entries()) {
    reporter.progress('Computing features', done, dataset.trials.length);
    const truth = targets.map(({ truthOf }) => truthOf(trial));
    const microvolts = await readSignal(reader, trial, plan);
    const counts = toCounts(plan, microvolts);
    hash.update(JSON.stringify([trial.subject, trial.trial, truth, counts[0].length]));
    for (const samples of counts) hash.update(samples);
    const floats = withFloat ? [...runFloat(pipeline, microvolts)] : [];
    extract(counts).forEach((fixed, window, { length: windowsInTrial }) => {
      const float = floats
        .at(window)
        ?.map((value, column) => encodeValue(value, encodings[column]));
      examples.push({ trial, window, windowsInTrial, fixed, float, truth });
    });
  }
  return { examples, dataHash: hash.digest('hex') };
}
