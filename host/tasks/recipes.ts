import { BUILT_IN_RECIPES } from '../learning/recipes/builtin.ts';
import { recipeJsonSchema } from '../learning/recipes/explain.ts';
import { loadRecipe } from '../learning/recipes/load.ts';
import type { OptionsOf } from './options/tasks.ts';
import { runTask } from './steps/run-task.ts';

type RecipeList = { name: string; description: string }[];

/** Lists the built-in recipes. With a name or a file, gives that recipe with its defaults filled in. */
export function recipes(): Promise<RecipeList>;
export function recipes(name: string | undefined, given?: OptionsOf<'recipes'>): Promise<object>;
export function recipes(name?: string, given: OptionsOf<'recipes'> = {}): Promise<object> {
  return runTask('recipes', given, async ({ schema }): Promise<object> => {
    if (schema) return recipeJsonSchema();
    if (name !== undefined) return loadRecipe(name);
    return BUILT_IN_RECIPES.map(({ name, description }) => ({ name, description }));
  });
}
