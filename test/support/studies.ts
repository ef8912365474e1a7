import { openDataset } from '../../host/datasets/open.ts';
import { writeSyntheticDataset } from '../../host/datasets/synthetic.ts';
import { prepareStudy } from '../../host/learning/examples.ts';
import { loadRecipe, parseRecipe } from '../../host/recipes/load.ts';
import { silentReporter } from '../../host/support/reporter.ts';

export const QUIET = { seed: 1, reporter: silentReporter };

/** A built-in recipe with some keys replaced. */
export async function recipeLike(name, changes = {}) {
  return parseRecipe({ ...(await loadRecipe(name)), ...changes }, name);
}

export async function syntheticStudy(folder, recipe, shape = {}) {
  await writeSyntheticDataset(folder, { subjects: 2, trialsPerSubject: 3, seconds: 12, ...shape });
  return prepareStudy(recipe, await openDataset(folder), { ...QUIET, withFloat: true });
}
