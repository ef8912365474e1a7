// Looks for the best small model of one head: first the set of features, each with its likeliest
// design, and then the other designs on the best set.

import type { Example, Experiment } from '../experiments/experiment.ts';
import { type FitOptions, type HeadJob, type PreparedHead, prepareHead } from '../heads/heads.ts';
import { ranked } from '../selection/ranking.ts';
import { columnsByName } from '../selection/select.ts';
import type { RowFold } from '../selection/validation.ts';
import { featureSets } from './feature-sets.ts';
import { type Design, shapeOf } from '../shrinking/method.ts';
import { methodFor } from '../shrinking/methods/registry.ts';
import { sampleOf } from '../shrinking/sample.ts';
import { layerBytes } from '../shrinking/size.ts';
import { validateDesign } from './validation.ts';

/** Each set that is tried has at most this share of the features of the one before. */
const THINNING = 0.6;
const MOST_SETS = 5;
const SCALING_BYTES = 12;
/** About the code that runs a projection. The finished module is measured. */
const PROJECTION_CODE_BYTES = 200;

export interface Search extends FitOptions {
  experiment: Experiment;
  examples: Example[];
  folds: RowFold[];
  job: HeadJob;
  /** With the recipe's own selection applied. */
  selected: PreparedHead;
  /** What the head may take, apart from computing its features. */
  bytes: number;
  /** The code and tables that compute these features. */
  featureBytes(features: string[]): Promise<number>;
}

export interface Candidate {
  /** Rows take much memory, so they are made again when they are needed. */
  prepare(): PreparedHead;
  design: Design;
  /** For the design's tables. */
  bytes: number;
}

/** The candidates that were tried, the best first. */
export async function searchHead(search: Search): Promise<Candidate[]> {
  const { validationRows } = methodFor(search.job.model);
  const folds = search.folds.map(({ train, test }) => ({
    train: sampleOf(train, validationRows, search.seed),
    test,
  }));
  const sets = await candidatesBySet(search);
  if (folds.length === 0 || sets.flat().length <= 1) return sets.flat();

  const tried: Candidate[] = [];
  const scores: number[] = [];
  const attempt = (candidates: Candidate[]): void => {
    const { data } = candidates[0].prepare();
    for (const candidate of candidates) {
      search.reporter.progress('Fitting to the budget');
      tried.push(candidate);
      scores.push(validateDesign(candidate.design, candidate.bytes, data, folds));
    }
  };
  for (const [likeliest] of sets) attempt([likeliest]);
  const others = ranked(sets, scores)[0].slice(1);
  if (others.length > 0) attempt(others);
  return ranked(tried, scores);
}

async function candidatesBySet(search: Search): Promise<Candidate[][]> {
  const { experiment, examples, job, selected } = search;
  const method = methodFor(job.model);
  const prepareOn = (features: string[]): PreparedHead =>
    prepareHead(experiment, examples, { ...job, features }, search);

  /** `inputs` are the features themselves, or the recipe's own projection of them. */
  const candidatesOn = async (
    features: string[],
    inputs: string[],
    prepare: () => PreparedHead,
  ): Promise<Candidate[]> => {
    const isProjected = inputs !== features;
    const projectionBytes = isProjected ? layerBytes(inputs.length, features.length) : 0;
    const within = (room: number): Candidate[] =>
      method
        .designs(job.model, { ...shapeOf(selected.data), features: inputs }, room)
        .filter(({ projects }) => !(projects && isProjected))
        .map((design) => {
          const code = design.projects || isProjected ? PROJECTION_CODE_BYTES : 0;
          return { prepare, design, bytes: room - code };
        })
        .filter(({ design, bytes }) => design.leastBytes <= bytes);
    const room = search.bytes - SCALING_BYTES * features.length - projectionBytes;
    // Weighing the features takes a compiler, which a set that fails without them can be spared.
    return within(room).length > 0 ? within(room - (await search.featureBytes(features))) : [];
  };

  const { features, projection } = selected.frame;
  const sets = projection
    ? [await candidatesOn(features, selected.data.features, () => selected)]
    : [];
  const unprojected = projection ? prepareOn(features) : selected;
  let widest = Infinity;
  for (const some of featureSets(unprojected.data, columnsByName(experiment))) {
    if (some.length > widest) continue;
    const isAll = some.length === features.length;
    const candidates = await candidatesOn(some, some, () =>
      isAll ? unprojected : prepareOn(some),
    );
    if (candidates.length === 0) continue;
    if (sets.push(candidates) === MOST_SETS) break;
    widest = THINNING * some.length;
  }
  return sets.filter(({ length }) => length > 0);
}
