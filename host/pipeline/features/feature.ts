// What a feature is (one output of a measure, taken on one part of a source), and helpers for
// defining one.

import type { Measure, Source } from '../pipeline.ts';
import { type FeatureRecipe, RecipeError } from '../recipe/feature-recipe.ts';
import { windowSamples } from '../recipe/timing.ts';

export interface Band {
  name: string;
  lowHz: number;
  highHz: number;
}

/** One of the signals that a source makes of a window, such as one wavelet level. */
export interface Part {
  source: Source;
  part: number;
}

/** Where a feature comes from: one output of a measure of a part. */
export interface FeatureSite extends Part {
  measure: Measure;
  output: number;
}

/** Without a band, a feature is of the unfiltered window. */
export type Feature = (band: Band | undefined, recipe: FeatureRecipe) => FeatureSite;

export function feature(
  partFor: (band: Band | undefined, recipe: FeatureRecipe) => Part,
  measure: Measure | ((recipe: FeatureRecipe) => Measure),
  output = 0,
): Feature {
  return (band, recipe) => ({
    ...partFor(band, recipe),
    measure: typeof measure === 'function' ? measure(recipe) : measure,
    output,
  });
}

/** For features that mean nothing without a band. */
export function requireBand(band: Band | undefined, recipe: FeatureRecipe, what: string): Band {
  if (band) return band;
  throw new RecipeError(recipe, `${what} needs a band, and its group names none. Add "bands".`);
}

export function requireWindow(samples: number, recipe: FeatureRecipe, what: string): void {
  if (windowSamples(recipe) >= samples) return;
  throw new RecipeError(
    recipe,
    `${what} needs a window of ${samples} samples, and the window has ${windowSamples(recipe)}. ` +
      'Raise windowSeconds, or drop the feature.',
  );
}
