// Loads and validates a recipe, built in or from a file.

import { existsSync } from 'node:fs';
import { InputError } from '../../support/errors.ts';
import { readFileWithin } from '../../support/files.ts';
import { decodeText } from '../../support/text/decode.ts';
import { didYouMean, jsonFault } from '../../support/text/hints.ts';
import { BUILT_IN_RECIPES } from './builtin.ts';
import { explainIssues } from './explain.ts';
import { type Recipe, RECIPE_VERSION, recipeSchema } from './recipe.ts';

const MAX_RECIPE_BYTES = 1 << 20;

/** A built-in recipe by its name, or a JSON file by its path. */
export async function loadRecipe(nameOrPath: string): Promise<Recipe> {
  const builtIn = BUILT_IN_RECIPES.find(({ name }) => name === nameOrPath);
  if (builtIn) return parseRecipe(builtIn, nameOrPath);
  if (!/[./\\]/.test(nameOrPath) && !existsSync(nameOrPath)) {
    const names = BUILT_IN_RECIPES.map(({ name }) => name);
    throw new InputError(
      `There is no recipe ${nameOrPath}.${didYouMean(nameOrPath, names)} Name a file, or one of: ${names.join(', ')}.`,
    );
  }
  const { text } = decodeText(await readFileWithin(nameOrPath, MAX_RECIPE_BYTES));
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch (error) {
    throw new InputError(
      `${nameOrPath} is not JSON: ${jsonFault(error, text)}. Correct it, or start again from \`eegforge recipes NAME\`.`,
    );
  }
  return parseRecipe(content, nameOrPath);
}

export function parseRecipe(content: unknown, source: string): Recipe {
  const version = (content as { version?: unknown } | null)?.version;
  if (typeof version === 'number' && version > RECIPE_VERSION) {
    throw new InputError(
      `${source} is a version ${version} recipe, and this eegforge reads up to ${RECIPE_VERSION}. Update eegforge.`,
    );
  }
  const result = recipeSchema.safeParse(content);
  if (!result.success)
    throw new InputError(`${source}: ${explainIssues(result.error.issues, content)}`);
  return result.data;
}

/** The recipe with its notch moved to the local mains frequency. */
export function withMains(recipe: Recipe, hz: number): Recipe {
  if (!recipe.preprocessing.some(({ step }) => step === 'notch')) {
    throw new InputError(
      `The recipe ${recipe.name} has no notch to move. Leave out --mains, or add a notch step.`,
    );
  }
  return {
    ...recipe,
    preprocessing: recipe.preprocessing.map((step) =>
      step.step === 'notch' ? { ...step, hz } : step,
    ),
  };
}
