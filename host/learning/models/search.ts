// Runs a recipe's search: a grid of feature sets and models, cross-validated within the training
// windows. With a few people, the best of many scores is mostly luck. So the recipe's own features
// and model stay, unless an alternative beats them consistently across the groups held out.

import {
  type FeatureGroup,
  type FeatureName,
  RecipeError,
} from '../../pipeline/recipe/feature-recipe.ts';
import { mean, variance } from '../../reference/float/statistics.ts';
import { silentReporter } from '../../support/reporter.ts';
import type { Example, Experiment } from '../experiments/experiment.ts';
import { crossValidate, innerSplit, validationFolds } from '../experiments/inner-folds.ts';
import type { SplitName } from '../experiments/split-names.ts';
import { makeFolds } from '../experiments/splits.ts';
import { type FitOptions, headSpecs, prepareHead } from '../heads/heads.ts';
import { learn, predictAll } from '../learners/registry.ts';
import { ranked } from '../ranking.ts';
import type { Recipe } from '../recipes/recipe.ts';
import { onlyRows, sampleOf } from '../training-set.ts';
import { rowsOf } from '../vectors.ts';
import type { Provenance } from './provenance.ts';

/** Bounds the time of a search on a large dataset. */
const MAX_WINDOWS = 2000;

/** The experiment with its recipe's search replaced by the winner, and a record of the choice. */
export function searchRecipe(
  experiment: Experiment,
  examples: Example[],
  { seed, reporter }: FitOptions,
): { settled: Experiment } & Pick<Provenance, 'chosen'> {
  const { search, ...recipe } = experiment.recipe;
  if (!search) return { settled: experiment };
  const subsets = search.features.map((names) => onlyNamed(recipe, names));
  const candidates = [recipe.features, ...subsets].flatMap((features) =>
    [recipe.model, ...search.models].map((model) => ({
      ...experiment,
      recipe: { ...recipe, features, model },
    })),
  );

  const sample = sampleOf(examples, MAX_WINDOWS, seed);
  const split = innerSplit(sample, 'subject');
  // Blocks of one recording resemble each other, so they would favour the model that overfits most.
  const canValidate = split !== 'blocked';
  let [settled] = candidates;
  if (canValidate) {
    const losses = candidates.map((candidate, done) => {
      reporter.progress('Choosing features and a model', done, candidates.length);
      return lossByGroup(candidate, sample, split, seed);
    });
    const gains = losses.map((loss) => provenGain(losses[0], loss, search.standardErrors));
    [settled] = ranked(candidates, gains);
  }
  const { features, model } = settled.recipe;
  const chosen = {
    features: [...new Set(features.flatMap(({ names }) => names))],
    model,
    isDefault: settled === candidates[0],
    candidates: candidates.length,
    validation: canValidate ? split : 'none',
  };
  return { settled, chosen };
}

/** The recipe's feature groups, cut down to the features of these names. */
function onlyNamed(recipe: Recipe, wanted: FeatureName[]): FeatureGroup[] {
  const groups = recipe.features.flatMap((group) => {
    const names = group.names.filter((name) => wanted.includes(name));
    const keep = group.keep?.filter((column) => names.some((name) => column.endsWith(`.${name}`)));
    return names.length === 0 || keep?.length === 0 ? [] : { ...group, names, keep };
  });
  const missing = wanted.find((name) => !groups.some(({ names }) => names.includes(name)));
  if (missing) {
    throw new RecipeError(
      recipe,
      `its search tries ${missing}, which is not among its features. Add it there, or remove it from the search.`,
    );
  }
  return groups;
}

/**
 * A candidate's held-out loss, summed within each person, session or trial. Neighbouring windows
 * are not independent, so only these groups can show how consistent a gain is.
 */
function lossByGroup(
  candidate: Experiment,
  examples: Example[],
  split: SplitName,
  seed: number,
): number[] {
  const groups = makeFolds({ ...candidate, examples }, split, seed).map(({ test }) => test);
  const folds = validationFolds(candidate, examples, split, seed, examples.length);
  const heldOut = folds.flatMap(({ test }) => test.map((row) => examples[row]));
  const losses = new Map<Example, number>();
  for (const spec of headSpecs(candidate)) {
    // Asymmetries give no features on a headset without a left and right pair.
    if (spec.features.length === 0) return groups.map(() => Infinity);
    const { data } = prepareHead(candidate, examples, spec, { seed, reporter: silentReporter });
    const results = crossValidate(data, folds, (train, test) =>
      predictAll(
        learn(spec.model, onlyRows(data, train)),
        rowsOf(onlyRows(data, test).inputs, spec.features.length),
      ),
    );
    for (const { classCount, truth, predicted } of results) {
      (classCount ? balancedErrors : absoluteErrors)(truth, predicted).forEach((error, row) =>
        losses.set(heldOut[row], (losses.get(heldOut[row]) ?? 0) + error),
      );
    }
  }
  return groups.map((group) => group.reduce((sum, one) => sum + (losses.get(one) ?? 0), 0));
}

/** Each window's share of the mean absolute error. */
function absoluteErrors(truth: number[], predicted: number[]): number[] {
  return truth.map((rating, row) => Math.abs(rating - predicted[row]) / truth.length);
}

/** Each window's share of 1 less the balanced accuracy. */
function balancedErrors(truth: number[], predicted: number[]): number[] {
  const sizes = new Map<number, number>();
  for (const label of truth) sizes.set(label, (sizes.get(label) ?? 0) + 1);
  return truth.map(
    (label, row) => Number(label !== predicted[row]) / (sizes.size * (sizes.get(label) as number)),
  );
}

/** The mean fall in loss over the groups, or 0 if it is within this many standard errors of none. */
function provenGain(before: number[], after: number[], standardErrors: number): number {
  const gains = before.map((loss, group) => loss - after[group]);
  const standardError = Math.sqrt(variance(gains) / (gains.length - 1));
  return mean(gains) > standardErrors * standardError ? mean(gains) : 0;
}
