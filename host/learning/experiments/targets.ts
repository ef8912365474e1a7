// What a recipe predicts on a dataset, and the true value for each trial.

import type { Target } from '../../../codegen/plan/plan.ts';
import {
  type Dataset,
  RATING_NAMES,
  type RatingName,
  type Trial,
} from '../../data/datasets/dataset.ts';
import type { Recipe } from '../recipes/recipe.ts';
import { RecipeError } from '../../pipeline/recipe/feature-recipe.ts';
import { InputError } from '../../support/errors.ts';
import { QUADRANTS, STATES } from '../target-names.ts';

const MAX_CLASSES = 256;

export interface DatasetTarget {
  target: Target;
  /** A rating from 0 to 1, or a class index. */
  truthOf(trial: Trial): number;
}

/** Pass `labels` to keep the classes of the training data when reading a test dataset. */
export function targetsOf(
  recipe: Recipe,
  dataset: Dataset,
  labels = labelsOf(dataset),
): DatasetTarget[] {
  if (dataset.unlabelled) throw new InputError(dataset.unlabelled);
  const targets = ratingTargets(recipe, dataset).map((target) => ({
    target,
    truthOf: (trial: Trial) => answerFromRatings(target, trial),
  }));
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

/** The true value of a target that derives from ratings: from 0 to 1, or a class index. */
export function answerFromRatings(
  target: Target,
  ratings: Partial<Record<RatingName, number>>,
): number {
  const rating = (name: string): number => ratings[name as RatingName] as number;
  if (target.kind === 'rating')
    return (rating(target.name) - target.min) / (target.max - target.min);
  const { ratings: names = [], cuts = [] } = target.from ?? {};
  return names.reduce(
    (index, name) => index * (cuts.length + 1) + cuts.filter((cut) => rating(name) > cut).length,
    0,
  );
}

function ratingTargets(recipe: Recipe, dataset: Dataset): Target[] {
  const { min, max } = dataset.ratingScale;
  const names = RATING_NAMES.filter((name) => dataset.trials[0][name] !== undefined);
  // Recipes give thresholds on a scale of 1 to 9, whatever the dataset's own scale is.
  const rescale = (cut: number): number => min + ((cut - 1) / 8) * (max - min);
  const classOf = (name: string, labels: string[], ratings: string[], cuts: number[]): Target => ({
    kind: 'class',
    name,
    labels,
    from: { ratings, min, max, cuts: cuts.map(rescale) },
  });
  const { as, threshold } = recipe.targets;

  if (as === 'exact' || names.length === 0) {
    return names.map((name) => ({ kind: 'rating', name, min, max, threshold: rescale(threshold) }));
  }
  if (as === 'highLow')
    return names.map((name) => classOf(name, ['low', 'high'], [name], [threshold]));
  if (!names.includes('valence') || !names.includes('arousal')) {
    throw new RecipeError(
      recipe,
      `its targets need valence and arousal, and ${dataset.path} has only ${names.join(', ')}. Add the missing column.`,
    );
  }
  return [
    as === 'quadrant'
      ? classOf('quadrant', QUADRANTS, ['valence', 'arousal'], [threshold])
      : classOf('state', STATES, ['valence', 'arousal'], [3.5, 6.5]),
  ];
}
