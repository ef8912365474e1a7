// Makes the recipes of a comparison predict the same targets, with the same high/low threshold.

import type { Dataset } from '../../data/datasets/dataset.ts';
import type { Experiment } from '../experiments/experiment.ts';
import { targetsOf } from '../experiments/targets.ts';
import type { Recipe } from '../recipes/recipe.ts';
import { InputError } from '../../support/errors.ts';

function recipeWithThreshold(recipe: Recipe, threshold: number): Recipe {
  return { ...recipe, targets: { ...recipe.targets, threshold } };
}

/** Refuses recipes whose scores would have no target in common. */
export function checkSharedTargets(recipes: Recipe[], dataset: Dataset): void {
  const offered = recipes.map((recipe) =>
    targetsOf(recipe, dataset).map(({ target }) => target.name),
  );
  const scored = offered.map((names) =>
    names.includes('valence') && names.includes('arousal') ? [...names, 'quadrant'] : names,
  );
  if (scored[0].some((name) => scored.every((names) => names.includes(name)))) return;
  const each = recipes.map(({ name }, at) => `${name} predicts ${offered[at].join(' and ')}`);
  throw new InputError(
    `These recipes share no target: ${each.join('; ')}. Give copies of them the same "targets".`,
  );
}

/**
 * The high/low threshold for all recipes. A predicted rating can be thresholded anywhere, but a
 * classifier is trained on its own threshold, so the classifiers must agree on every trial's class.
 */
export function sharedThreshold(recipes: Recipe[], dataset: Dataset): number {
  const classifiers = recipes.filter(({ targets }) => ['highLow', 'quadrant'].includes(targets.as));
  const classesAt = ({ targets: { threshold } }: Recipe): string =>
    targetsOf(recipeWithThreshold(classifiers[0], threshold), dataset)
      .map(({ truthOf }) => dataset.trials.map(truthOf))
      .join();
  if (new Set(classifiers.map(classesAt)).size <= 1)
    return (classifiers.at(0) ?? recipes[0]).targets.threshold;
  const each = classifiers.map(({ name, targets }) => `${name} above ${targets.threshold}`);
  throw new InputError(
    `These recipes call different trials of ${dataset.path} high (${each.join(', ')}). Give them the same threshold with --threshold.`,
  );
}

/** The experiment with its targets and true values recomputed for another threshold. */
export function withThreshold(experiment: Experiment, threshold: number): Experiment {
  const recipe = recipeWithThreshold(experiment.recipe, threshold);
  const targets = targetsOf(recipe, experiment.dataset);
  return {
    ...experiment,
    recipe,
    targets: targets.map(({ target }) => target),
    examples: experiment.examples.map((example) => ({
      ...example,
      truth: targets.map(({ truthOf }) => truthOf(example.trial)),
    })),
  };
}
