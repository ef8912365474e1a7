// From options to the things that they name.

import { stat } from 'node:fs/promises';
import type { DatasetOptions } from '../datasets/open.ts';
import { loadRecipe, withMains } from '../recipes/load.ts';
import type { Recipe } from '../recipes/recipe.ts';
import { InputError } from '../support/errors.ts';
import type { DataOptions, RecipeOptions } from './options.ts';
import { terminal } from './terminal.ts';

export function datasetOptions({ rate, ratingScale }: DataOptions): DatasetOptions {
  return { sampleRate: rate, ratingScale, reporter: terminal };
}

export async function recipeFrom(options: RecipeOptions): Promise<Recipe> {
  const recipe = await loadRecipe(options.recipe);
  return options.mains ? withMains(recipe, Number(options.mains)) : recipe;
}

/** Refuses, before any long work, an output that is a folder or one of the inputs. */
export async function guardOutput(output: string | undefined, inputs: string[]): Promise<void> {
  const existing = output === undefined ? undefined : await stat(output).catch(() => undefined);
  if (!existing) return;
  if (existing.isDirectory())
    throw new InputError(`Cannot write ${output}: it is a folder. Name a file.`);
  for (const input of new Set(inputs)) {
    const status = await stat(input).catch(() => undefined);
    if (status?.ino === existing.ino && status.dev === existing.dev) {
      throw new InputError(
        `${output} is one of this command's inputs, and would be lost. Choose another name.`,
      );
    }
  }
}
