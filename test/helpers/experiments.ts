import { openDataset } from '../../host/data/open-dataset.ts';
import { writeSyntheticDataset } from '../../host/data/synthetic/dataset.ts';
import { prepareExperiment } from '../../host/learning/experiments/experiment.ts';
import { loadRecipe, parseRecipe } from '../../host/learning/recipes/load.ts';
import { silentReporter } from '../../host/support/reporter.ts';

export const QUIET = { seed: 1, reporter: silentReporter };

/** A built-in recipe with some keys replaced. */
export async function recipeLike(name, changes = {}) {
  return parseRecipe({ ...(await loadRecipe(name)), ...changes }, name);
}

export async function syntheticExperiment(folder, recipe, shape = {}) {
  await writeSyntheticDataset(folder, { subjects: 2, trialsPerSubject: 3, seconds: 12, ...shape });
  return prepareExperiment(recipe, await openDataset(folder), { ...QUIET, withFloat: true });
}
