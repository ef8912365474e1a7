// Writes the result of a selection as a new recipe, which computes only the selected features.

import type { Experiment } from '../experiments/experiment.ts';
import { columnsOf } from '../../pipeline/design/columns.ts';
import type { Recipe } from '../recipes/recipe.ts';
import type { FeatureGroup } from '../../pipeline/recipe/feature-recipe.ts';
import { columnsByName } from './select.ts';

/** What selection left of a head. */
interface SelectedHead {
  features: string[];
  targets: number[];
}

/** How many electrodes the average reference is taken over, or 0 if the recipe has none. */
export function averagedElectrodes({ pipeline }: Experiment): number {
  return pipeline.plan.conditioning.find((step) => step.kind === 'average')?.electrodes ?? 0;
}

/** The electrodes that features are taken from, in the experiment's order. */
export function electrodesRead(experiment: Experiment, heads: SelectedHead[]): string[] {
  const columns = columnsByName(experiment);
  const read = heads.flatMap(({ features }) =>
    features.flatMap((name) => columns.get(name)?.channels),
  );
  return experiment.pipeline.plan.channels.filter((_, channel) => read.includes(channel));
}

export function narrowedRecipe(
  experiment: Experiment,
  heads: SelectedHead[],
): Recipe & { channels: string[] } {
  const { recipe, pipeline, targets } = experiment;
  const averaged = pipeline.plan.channels.slice(0, averagedElectrodes(experiment));
  const channels = averaged.length > 0 ? averaged : electrodesRead(experiment, heads);
  // PCA is fitted with the model, so it stays in the recipe. Any other selection is finished.
  const selection = recipe.selection?.method === 'pca' ? recipe.selection : undefined;
  if (selection) return { ...recipe, channels };

  const narrowed = (group: FeatureGroup, kept: string[]): FeatureGroup[] => {
    const offeredOn = (some: string[], by: FeatureGroup): string[] =>
      columnsOf(recipe, some, [by]).map(({ name }) => name);
    const keep = offeredOn(pipeline.plan.channels, group).filter((name) => kept.includes(name));
    if (keep.length === 0) return [];
    const trimmed = {
      bands: group.bands?.filter((band) => keep.some((name) => name.split('.').at(-2) === band)),
      names: group.names.filter((feature) => keep.some((name) => name.endsWith(`.${feature}`))),
      asymmetry: group.asymmetry,
    };
    return [offeredOn(channels, trimmed).length > keep.length ? { ...trimmed, keep } : trimmed];
  };
  const groupsOf = new Map(
    heads.map((head) => {
      const { name } = targets[head.targets[0]];
      const owner = recipe.overrides?.find((one) => one.targets.some((target) => target === name));
      const groups = owner?.features ?? recipe.features;
      return [owner, groups.flatMap((group) => narrowed(group, head.features))];
    }),
  );
  // If the recipe's own model has no target in this dataset, it gets another head's features, so
  // that it adds nothing to compute.
  return {
    ...recipe,
    selection,
    channels,
    features: groupsOf.get(undefined) ?? [...groupsOf.values()][0],
    overrides: recipe.overrides?.map((one) => ({ ...one, features: groupsOf.get(one) })),
  };
}
