import { twiddles } from '../coefficients.ts';
import type { Measure } from '../pipeline.ts';
import type { FeatureRecipe } from '../recipe/feature-recipe.ts';
import { windowSamples } from '../recipe/timing.ts';
import { powerSpectrum } from '../../reference/float/spectrum.ts';
import { energy, energyEntropy, entropy, hjorth } from '../../reference/float/statistics.ts';

export const HJORTH: Measure = {
  name: 'hjorth',
  plan: { kind: 'hjorth' },
  outputs: [
    { name: 'activity', encoding: 'log' },
    { name: 'mobility', encoding: 'linear' },
    { name: 'complexity', encoding: 'linear' },
  ],
  float: hjorth,
};

export const ENERGY: Measure = {
  name: 'energy',
  plan: { kind: 'energy' },
  outputs: [{ name: 'energy', encoding: 'log', summed: true }],
  float: (part) => [energy(part)],
};

export const ENTROPY: Measure = {
  name: 'entropy',
  plan: { kind: 'entropy' },
  outputs: [{ name: 'entropy', encoding: 'linear' }],
  float: (part) => [energyEntropy(part)],
};

export function spectralEntropy(recipe: FeatureRecipe): Measure {
  const size = 2 ** Math.ceil(Math.log2(windowSamples(recipe)));
  return {
    name: 'spectral entropy',
    plan: { kind: 'spectralEntropy', twiddles: twiddles(size) },
    outputs: [{ name: 'spectralEntropy', encoding: 'linear' }],
    float: (part) => [entropy(powerSpectrum(part, size))],
  };
}
