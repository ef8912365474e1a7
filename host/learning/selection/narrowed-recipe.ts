// Writes a selection down as a recipe that asks for nothing else.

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

/** How many electrodes an average reference takes in. None where the recipe has no such step. */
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
  // A projection is fitted with the model, so it stays a setting. Any other selection is now done.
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
  // A model with no target in this data borrows another's features, so that it adds none.
  return {
    ...recipe,
    selection,
    channels,
    features: groupsOf.get(undefined) ?? [...groupsOf.values()][0],
    overrides: recipe.overrides?.map((one) => ({ ...one, features: groupsOf.get(one) })),
  };
}
