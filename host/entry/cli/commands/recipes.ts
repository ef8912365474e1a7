import { BUILT_IN_RECIPES } from '../../../learning/recipes/builtin.ts';
import { recipeJsonSchema } from '../../../learning/recipes/explain.ts';
import { loadRecipe } from '../../../learning/recipes/load.ts';
import { readableJson, table } from '../../../support/text/format.ts';
import type { CommonOptions } from '../options.ts';
import { terminal } from '../terminal.ts';

export async function recipes(
  name: string | undefined,
  options: CommonOptions & { schema?: boolean },
): Promise<void> {
  if (options.schema) return terminal.print(readableJson(recipeJsonSchema()));
  if (name !== undefined) return terminal.print(readableJson(await loadRecipe(name)));
  const list = BUILT_IN_RECIPES.map(({ name, description }) => ({ name, description }));
  terminal.result(
    options,
    list,
    table([['recipe', 'description'], ...list.map(Object.values)], ''),
  );
}
