// A recipe's window and hop in samples, checked against their limits.

import { MAX_WINDOW_SAMPLES } from '../../../codegen/plan/fields.ts';
import { type FeatureRecipe, RecipeError } from './feature-recipe.ts';

const MIN_WINDOW_SAMPLES = 16;

function wholeSamples(recipe: FeatureRecipe, key: 'windowSeconds' | 'hopSeconds'): number {
  const samples = recipe[key] * recipe.sampleRate;
  if (Math.abs(samples - Math.round(samples)) > 1e-6 || samples < 0.5) {
    throw new RecipeError(
      recipe,
      `${key} is ${samples} samples at ${recipe.sampleRate} Hz, which is not a whole number. ` +
        `Try ${Math.ceil(samples) / recipe.sampleRate}.`,
    );
  }
  return Math.round(samples);
}

export function windowSamples(recipe: FeatureRecipe): number {
  const samples = wholeSamples(recipe, 'windowSeconds');
  if (samples < MIN_WINDOW_SAMPLES || samples > MAX_WINDOW_SAMPLES) {
    throw new RecipeError(
      recipe,
      `its window has ${samples} samples, and must have ${MIN_WINDOW_SAMPLES} to ${MAX_WINDOW_SAMPLES}. Change windowSeconds.`,
    );
  }
  return samples;
}

export function hopSamples(recipe: FeatureRecipe): number {
  if (recipe.hopSeconds > recipe.windowSeconds) {
    throw new RecipeError(recipe, 'its hop is longer than its window. Lower hopSeconds.');
  }
  return wholeSamples(recipe, 'hopSeconds');
}
