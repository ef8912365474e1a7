import type { Conditioner } from '../pipeline.ts';
import { type FeatureRecipe, RecipeError } from '../recipe/feature-recipe.ts';
import { removeMean } from '../../reference/float/artefacts.ts';

export function averageReference(recipe: FeatureRecipe, electrodes: number): Conditioner {
  if (electrodes < 2) {
    throw new RecipeError(
      recipe,
      'one electrode less its own average is zero. Choose more with --channels, or drop the step averageReference.',
    );
  }
  return {
    plan: { kind: 'average', name: 'average reference', electrodes },
    float: (channels) => [
      ...removeMean(channels.slice(0, electrodes)),
      ...channels.slice(electrodes),
    ],
  };
}
