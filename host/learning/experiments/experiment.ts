// An experiment is a recipe applied to a dataset: the windows of every trial, each with its
// features and its true targets.

import { createHash } from 'node:crypto';
import type { Plan, Target } from '../../../codegen/plan/plan.ts';
import type { Limits } from '../../../codegen/plan/usability.ts';
import type { Dataset, Segment, Trial } from '../../data/datasets/dataset.ts';
import { hasSeveralSessions, recordingKey } from '../../data/datasets/sessions.ts';
import { encodeValue } from '../../pipeline/encoding.ts';
import {
  FeatureSource,
  type SourceOptions,
  type Windows,
} from '../../pipeline/extraction/feature-source.ts';
import { learnLimits } from '../../pipeline/features/usability.ts';
import type { Pipeline } from '../../pipeline/pipeline.ts';
import { noWindowsError } from '../../pipeline/extraction/signals.ts';
import type { Recipe } from '../recipes/recipe.ts';
import { RecipeError } from '../../pipeline/recipe/feature-recipe.ts';
import { InputError } from '../../support/errors.ts';
import { relativeTo } from '../calibration/baseline.ts';
import { type FeatureWindow, type WearerBaseline, BaselineFinder } from './baseline-finder.ts';
import { type DatasetTarget, labelsOf, targetsOf } from './targets.ts';
import type { Kind } from '../../pipeline/extraction/feature-jobs.ts';

/** A labelled window. */
export interface Example extends FeatureWindow {
  trial: Trial;
  /** The window's index within its trial. */
  window: number;
  windowsInTrial: number;
  /** The wearer's baseline, where the recipe calibrates. */
  baseline?: WearerBaseline;
  /** What models learn from: `fixed`, made relative to `baseline` if there is one. */
  features: Int32Array | Float64Array;
  /** The true value of each target: a rating from 0 to 1, or a class index. */
  truth: number[];
}

export interface Experiment {
  recipe: Recipe;
  dataset: Dataset;
  pipeline: Pipeline;
  source: FeatureSource;
  targets: Target[];
  examples: Example[];
  /** A hash of the samples and targets that were used. It does not depend on file paths. */
  dataHash: string;
}

export interface ExperimentOptions extends SourceOptions {
  /**
   * Also computes the float reference's features, which scoring needs and training does not.
   * `unlessCut` saves that time for trials that are cut from longer recordings, since scoring
   * computes the features of such a recording anew.
   */
  withFloat?: boolean | 'unlessCut';
}

export async function prepareExperiment(
  recipe: Recipe,
  dataset: Dataset,
  options: ExperimentOptions,
): Promise<Experiment> {
  const source = await FeatureSource.open(recipe, dataset.trials[0], options);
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
  const experiment = { recipe, dataset, pipeline: source.pipeline, source };
  return {
    ...experiment,
    targets: targets.map(({ target }) => target),
    ...(await collectExamples(experiment, targets, options)),
  };
}

/** The limits of a usable window, for a model that is trained on `examples`. */
export function limitsFor({ pipeline }: Experiment, examples: Example[]): Limits {
  const checks = examples.map((example) => example.checks);
  return learnLimits(checks, pipeline.plan.quality.electrodes);
}

/** The windows of another dataset, with this experiment's features and targets. */
export async function examplesFrom(
  experiment: Experiment,
  dataset: Dataset,
  options: ExperimentOptions,
): Promise<Example[]> {
  const offered = targetsOf(experiment.recipe, dataset, labelsOf(experiment.dataset));
  const targets = experiment.targets.map(({ name }) => {
    const match = offered.find(({ target }) => target.name === name);
    if (match) return match;
    throw new InputError(
      `${dataset.path} has no ${name}, which the model learns from ${experiment.dataset.path}. Add that column.`,
    );
  });
  return (await collectExamples({ ...experiment, dataset }, targets, options)).examples;
}

/** A segment's windows, with the float features in the same encoding as the fixed-point ones. */
export function featureWindows(
  plan: Plan,
  { rows, checks, starts, places }: Windows<Int32Array>,
  float: Windows<Float64Array> | undefined,
): FeatureWindow[] {
  const encodings = plan.features.map((index) => plan.values[index]);
  return rows.map((fixed, at) => ({
    seconds: starts[at] - starts[0],
    startSeconds: starts[at],
    startsStream: places[at] === 0,
    fixed,
    checks: checks[at],
    float: float?.rows[at].map((value, column) => encodeValue(value, encodings[column])),
  }));
}

async function collectExamples(
  { recipe, dataset, source }: Pick<Experiment, 'recipe' | 'dataset' | 'source'>,
  targets: DatasetTarget[],
  { withFloat, reporter }: ExperimentOptions,
): Promise<Pick<Experiment, 'examples' | 'dataHash'>> {
  const { plan } = source.pipeline;
  const hash = createHash('sha256');
  // A subject's only session changes no result, so its name does not change the hash.
  const hashesSessions = hasSeveralSessions(dataset.trials);
  const windowsOf = (
    segment: Segment,
    fixed: Windows<Int32Array>,
    float: Windows<Float64Array> | undefined,
  ): FeatureWindow[] => {
    hash.update(JSON.stringify([segment.subject, segment.trial, fixed.survey.signalHash]));
    if (hashesSessions) hash.update(JSON.stringify([segment.session]));
    return featureWindows(plan, fixed, float);
  };
  const baselineWindows = async (segment: Segment): Promise<FeatureWindow[]> =>
    windowsOf(
      segment,
      await source.fixed(segment, true),
      withFloat ? await source.float(segment, true) : undefined,
    );
  const finder =
    recipe.calibration && new BaselineFinder(recipe, recipe.calibration, dataset, reporter);

  const examples: Example[] = [];
  let windowsFound = false;
  let done = 0;
  reporter.progress('Computing features', done, dataset.trials.length);
  const isCut = 2 * new Set(dataset.trials.map(recordingKey)).size <= dataset.trials.length;
  const wantsFloat = withFloat === 'unlessCut' ? !isCut : withFloat;
  const kinds: Kind[] = wantsFloat ? ['fixed', 'float'] : ['fixed'];
  for await (const found of source.each(dataset.trials, kinds)) {
    const trial = dataset.trials[done++];
    reporter.progress('Computing features', done, dataset.trials.length);
    const truth = targets.map(({ truthOf }) => truthOf(trial));
    hash.update(JSON.stringify(truth));
    const all = windowsOf(trial, found.fixed, found.float);
    if (all.length === 0) continue;
    windowsFound = true;
    const { baseline, scored = all } = (await finder?.find(trial, all, baselineWindows)) ?? {};
    const ofTrial = { trial, windowsInTrial: scored.length, baseline, truth };
    scored.forEach((found, window) => {
      const features = baseline ? relativeTo(baseline.fixed, found.fixed) : found.fixed;
      examples.push({ ...found, ...ofTrial, window, features });
    });
  }
  if (!windowsFound) throw noWindowsError(plan, dataset.path);
  if (examples.length === 0) {
    throw new RecipeError(
      recipe,
      `calibration uses up every window of ${dataset.path}. Add baseline rows, or give --calibration none.`,
    );
  }
  return { examples, dataHash: hash.digest('hex') };
}
