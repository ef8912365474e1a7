import { VALUE_ONE } from '../encoding.ts';
import type { Measure } from '../pipeline.ts';
import type { FeatureRecipe } from '../recipe/feature-recipe.ts';
import { windowSamples } from '../recipe/timing.ts';
import { higuchi, oscillation, slopeWeights } from '../../reference/float/shape.ts';
import { requireWindow } from './feature.ts';

/** Higuchi's kmax, as in Dadebayev 2021. */
const MAX_LAG = 32;

export const OSCILLATION: Measure = {
  name: 'oscillation',
  plan: { kind: 'oscillation' },
  outputs: [{ name: 'oscillation', encoding: 'linear' }],
  float: (part) => [oscillation(part)],
};

export function higuchiDimension(recipe: FeatureRecipe): Measure {
  requireWindow(2 * MAX_LAG, recipe, 'higuchi');
  const weights = slopeWeights(MAX_LAG);
  // The kernel gives lag³ n (n + 1) times Higuchi's length, but for a factor that all lags share.
  const offset = weights.reduce((sum, weight, at) => {
    const steps = Math.floor(windowSamples(recipe) / (at + 1)) - 1;
    return sum - weight * Math.log2((at + 1) ** 3 * steps * (steps + 1));
  }, 0);
  return {
    name: 'higuchi',
    plan: {
      kind: 'higuchi',
      weights: Int32Array.from(weights, (weight) => Math.round(weight * 2 ** 24)),
      offset: Math.round(offset * VALUE_ONE),
    },
    outputs: [{ name: 'higuchi', encoding: 'linear' }],
    float: (part) => [higuchi(part, weights)],
  };
}
