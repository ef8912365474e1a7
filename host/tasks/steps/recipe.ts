// From the options that name and adjust a recipe to that recipe, and to its source of features.

import { join } from 'node:path';
import { loadRecipe, parseRecipe, withMains } from '../../learning/recipes/load.ts';
import type { Recipe } from '../../learning/recipes/recipe.ts';
import { FeatureCache } from '../../pipeline/extraction/feature-cache.ts';
import type { SourceOptions } from '../../pipeline/extraction/feature-source.ts';
import { withEcg } from '../../pipeline/preprocessing/ecg.ts';
import { cacheFolder } from '../../support/cache.ts';
import type { EXPERIMENT, EXTRACTION, RECIPE } from '../options/groups.ts';
import type { Checked, NothingLeft } from '../options/option.ts';

/** A hash of the sources, which the bundler fills in. */
declare const SOURCE_HASH: string;

type RecipeOptions = Omit<Checked<typeof RECIPE>, 'reporter'> &
  Partial<Pick<Checked<typeof EXPERIMENT>, 'calibration' | 'smoothing'>>;

export async function recipeFrom(options: RecipeOptions): Promise<Recipe> {
  const { recipe: given, calibration: mode, smoothing, mains, ecg, ...rest } = options;
  rest satisfies NothingLeft;
  const source = typeof given === 'string' ? given : 'The recipe';
  const { calibration, ...loaded } =
    typeof given === 'string' ? await loadRecipe(given) : parseRecipe(given, source);
  const calibrated = mode ? mode !== 'none' : calibration !== undefined;
  const recipe = parseRecipe(
    {
      ...loaded,
      ...(calibrated && { calibration: { ...calibration, ...(mode && { mode }) } }),
      smoothingWindows: smoothing ?? loaded.smoothingWindows,
    },
    `${source} with these options`,
  );
  const notched = mains ? withMains(recipe, mains) : recipe;
  return ecg === undefined ? notched : withEcg(notched, ecg);
}

export function sourceOptions({
  channels,
  cache,
  reporter,
  ...rest
}: Checked<typeof EXTRACTION>): SourceOptions {
  rest satisfies NothingLeft;
  const folder = join(cacheFolder(), 'features');
  return {
    channels,
    cache: cache ? new FeatureCache(folder, SOURCE_HASH, reporter) : undefined,
    reporter,
  };
}
