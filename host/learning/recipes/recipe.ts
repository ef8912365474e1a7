// A recipe is data: preprocessing, bands, window, features, model and targets.

import type { z } from 'zod';
import { InputError } from '../../support/errors.ts';
import type { recipeSchema } from './schema.ts';

export type Recipe = z.infer<typeof recipeSchema>;
export type FeatureGroup = Recipe['features'][number];

/** A recipe that is well formed but cannot work. */
export class RecipeError extends InputError {
  constructor(
    readonly recipe: Recipe,
    reason: string,
  ) {
    super(`The recipe ${recipe.name} cannot work: ${reason}`);
  }
}
