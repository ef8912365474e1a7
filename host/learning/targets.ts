// What a recipe predicts on a dataset, and the right answer for each trial.

import type { Target } from '../../codegen/plan/plan.ts';
import { type Dataset, RATING_NAMES, type RatingName, type Trial } from '../datasets/dataset.ts';
import { type Recipe, RecipeError } from '../recipes/recipe.ts';
import { InputError } from '../support/errors.ts';
import { QUADRANTS, STATES } from './target-names.ts';

const MAX_CLASSES = 256;

export interface DatasetTarget {
  target: Target;
  /** A rating from 0 to 1, or a class index. */
  truthOf(trial: Trial): number;
}

/** `labels` fixes the classes, as when a model meets other data than it was trained on. */
export function targetsOf(
  recipe: Recipe,
  dataset: Dataset,
  labels = labelsOf(dataset),
): DatasetTarget[] {
  const targets = ratingTargets(recipe, dataset);
  if (dataset.trials[0].label === undefined) return targets;
  if (labels.length > MAX_CLASSES) {
    throw new InputError(
      `${dataset.path} has ${labels.length} different labels, and the limit is ${MAX_CLASSES}. Merge some.`,
    );
  }
  const truthOf = ({ label = '', origin }: Trial): number => {
    if (labels.includes(label)) return labels.indexOf(label);
    throw new InputError(
      `${origin}: the label ${label} is not among those trained on (${labels.join(', ')}). Correct it, or remove the row.`,
    );
  };
  return [...targets, { target: { kind: 'class', name: 'label', labels }, truthOf }];
}

export function labelsOf(dataset: Dataset): string[] {
  return [...new Set(dataset.trials.flatMap(({ label }) => label ?? []))].sort();
}

function ratingTargets(recipe: Recipe, dataset: Dataset): DatasetTarget[] {
  const { min, max } = dataset.ratingScale;
  const names = RATING_NAMES.filter((name) => dataset.trials[0][name] !== undefined);
  const unit = (trial: Trial, name: RatingName): number =>
    ((trial[name] as number) - min) / (max - min);
  // Recipes give their cuts on a scale of 1 to 9, whatever the dataset's.
  const above = (trial: Trial, name: RatingName, cut: number): number =>
    Number(unit(trial, name) > (cut - 1) / 8);
  const { as, threshold } = recipe.targets;

  if (as === 'exact' || names.length === 0) {
    const scale = { min, max, threshold: min + ((threshold - 1) / 8) * (max - min) };
    return names.map((name) => ({
      target: { kind: 'rating', name, ...scale },
      truthOf: (trial) => unit(trial, name),
    }));
  }
  if (as === 'highLow') {
    return names.map((name) => ({
      target: { kind: 'class', name, labels: ['low', 'high'] },
      truthOf: (trial) => above(trial, name, threshold),
    }));
  }
  if (!names.includes('valence') || !names.includes('arousal')) {
    throw new RecipeError(
      recipe,
      `its targets need valence and arousal, and ${dataset.path} has only ${names.join(', ')}. Add the missing column.`,
    );
  }
  const [name, labels, cuts] =
    as === 'quadrant' ? ['quadrant', QUADRANTS, [threshold]] : ['state', STATES, [3.5, 6.5]];
  const level = (trial: Trial, rating: RatingName): number =>
    cuts.reduce((sum, cut) => sum + above(trial, rating, cut), 0);
  return [
    {
      target: { kind: 'class', name, labels },
      truthOf: (trial) => level(trial, 'valence') * (cuts.length + 1) + level(trial, 'arousal'),
    },
  ];
}
