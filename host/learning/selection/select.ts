// Runs a recipe's feature selection. It sees only training windows, so it cannot leak held-out
// ones.

import type { Example, Experiment } from '../experiments/experiment.ts';
import type { Projection } from '../algorithms/projection.ts';
import { type Column, allColumns } from '../../pipeline/design/columns.ts';
import type { Recipe } from '../recipes/recipe.ts';
import { RecipeError } from '../../pipeline/recipe/feature-recipe.ts';
import { ELECTRODE_SEARCH_WINDOWS, eliminateElectrodes } from './electrodes.ts';
import { selectForward } from './forward.ts';
import { MAX_PCA_FEATURES, principalComponents } from './pca.ts';
import { eliminateFeatures } from './rfe.ts';
import type { Selection } from '../recipes/selection.ts';
import type { HeadData } from './validation.ts';
import { validationFolds } from '../experiments/inner-folds.ts';

interface Choice {
  features: string[];
  projection?: Projection;
}

/** Every column that the experiment computes, by name. */
export function columnsByName({ recipe, pipeline }: Experiment): Map<string, Column> {
  const columns = allColumns(recipe, pipeline.plan.channels);
  return new Map(columns.map((column) => [column.name, column]));
}

/** A choice for each head. The rows of each head's data are `examples`. */
export function chooseFeatures(
  experiment: Experiment,
  examples: Example[],
  selection: Selection,
  candidates: HeadData[],
): Choice[] {
  if (selection.method === 'pca') {
    return candidates.map((candidate) => projected(experiment.recipe, candidate, selection.keep));
  }
  if (selection.method === 'rfe') {
    return candidates.map(({ data }) => ({ features: eliminateFeatures(data, selection) }));
  }
  const maxWindows = selection.method === 'electrodes' ? ELECTRODE_SEARCH_WINDOWS : undefined;
  const { seed } = candidates[0].data;
  const folds = validationFolds(experiment, examples, selection.split, seed, maxWindows);
  const columns = columnsByName(experiment);
  if (selection.method === 'forward') {
    return candidates.map((candidate) => ({
      features: selectForward(candidate, folds, columns, selection.keep),
    }));
  }
  const kept = new Set(eliminateElectrodes(candidates, folds, columns, selection.keep));
  return candidates.map(({ data }) => ({
    features: data.features.filter((feature) => kept.has(feature)),
  }));
}

function projected(recipe: Recipe, { data, model }: HeadData, keep: number): Choice {
  const { features } = data;
  if (model.kind === 'cnn') {
    throw new RecipeError(
      recipe,
      "a principal component has no place on the CNN's electrode grid. Choose another method of selection, or the mlp model.",
    );
  }
  if (features.length > MAX_PCA_FEATURES) {
    throw new RecipeError(
      recipe,
      `it has ${features.length} features, and the limit for PCA is ${MAX_PCA_FEATURES}. Choose fewer with --channels.`,
    );
  }
  return { features, projection: principalComponents(data, keep) };
}
