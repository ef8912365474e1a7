// The smallest model of a recipe: for each head one feature, and the least design of its kind.

import type { Example, Experiment } from '../experiments/experiment.ts';
import {
  type FitOptions,
  type Head,
  type HeadJob,
  type PreparedHead,
  prepareHead,
} from '../heads/heads.ts';
import type { Column } from '../../pipeline/design/columns.ts';
import { ranked } from '../selection/ranking.ts';
import { columnsByName } from '../selection/select.ts';
import { CheckError } from '../../support/errors.ts';
import { silentReporter } from '../../support/reporter.ts';
import { shapeOf, type SmallModel } from '../shrinking/method.ts';
import { methodFor } from '../shrinking/methods/registry.ts';
import { sampleRows } from '../shrinking/sample.ts';
import type { Scales } from './scales.ts';

/** Constants in the module take a few bytes more or less with other windows, as in another fold. */
const MARGIN = 32;

export interface SizedHead {
  head: Head;
  summary: string;
}

export function assemble(frame: PreparedHead['frame'], job: HeadJob, model: SmallModel): SizedHead {
  const { projection, learned, summary } = model;
  return {
    head: { ...frame, ...(projection && { projection }), learned },
    summary: `${summary}, from ${frame.features.length} of ${job.features.length} features`,
  };
}

/** Heads that fit, with their bytes and each model's share of them. Throws if none can. */
export async function smallestHeads(
  experiment: Experiment,
  examples: Example[],
  jobs: HeadJob[],
  scales: Scales,
  { seed, flashBudget }: FitOptions & { flashBudget: number },
): Promise<{ heads: (SizedHead & { modelBytes: number })[]; bytes: number }> {
  const fitOn = async (features: string[]): ReturnType<typeof smallestHeads> => {
    const heads = jobs.map((job, at) => {
      const only = { ...job, features: [features[at]] };
      const { frame, data } = prepareHead(experiment, examples, only, {
        seed,
        reporter: silentReporter,
      });
      const method = methodFor(job.model);
      const designs = method.designs(job.model, shapeOf(data), 0);
      const [least] = ranked(
        designs,
        designs.map(({ leastBytes }) => -leastBytes),
      );
      const model = least.fit(sampleRows(data, method.validationRows), least.leastBytes, false);
      return { ...assemble(frame, job, model), modelBytes: least.leastBytes };
    });
    return { heads, bytes: await scales.heads(heads.map(({ head }) => head)) };
  };
  // Any feature will do for a budget with room to spare, and finding the lightest takes seconds.
  const handy = await fitOn(jobs.map(({ features }) => features[0]));
  if (handy.bytes <= flashBudget) return handy;
  const features: string[] = [];
  for (const job of jobs) features.push(await lightestFeature(experiment, job, features, scales));
  const lightest = await fitOn(features);
  if (lightest.bytes <= flashBudget) return lightest;
  const least = Math.ceil(lightest.bytes / MARGIN + 1) * MARGIN;
  throw new CheckError(
    `No model of the recipe ${experiment.recipe.name} fits a budget of ${flashBudget} bytes, even ` +
      `with one feature. The least that would do is --flash-budget ${least}.`,
  );
}

async function lightestFeature(
  experiment: Experiment,
  { features }: HeadJob,
  alongside: string[],
  scales: Scales,
): Promise<string> {
  const columns = columnsByName(experiment);
  const firstByCode = new Map<string, string>();
  for (const feature of features) {
    const { site, asymmetry } = columns.get(feature) as Column;
    const code = [site.source.plan.kind, site.measure.plan.kind, asymmetry].join();
    if (!firstByCode.has(code)) firstByCode.set(code, feature);
  }
  const choices = [...firstByCode.values()];
  const savings: number[] = [];
  for (const feature of choices) savings.push(-(await scales.features([...alongside, feature])));
  return ranked(choices, savings)[0];
}
