// How to compute each feature that a recipe may name: a measure, which reduces a signal to one
// value or a few, and the source of that signal.

import { twiddles } from '../coefficients.ts';
import type { Measure } from '../pipeline.ts';
import type { FeatureName, FeatureRecipe } from '../recipe/feature-recipe.ts';
import { windowSamples } from '../recipe/timing.ts';
import { powerSpectrum } from '../../reference/float/spectrum.ts';
import {
  differentialEntropy,
  energy,
  energyEntropy,
  entropy,
  higuchi,
  hjorth,
  oscillation,
  piecewiseEntropy,
  rawEntropy,
  slopeWeights,
} from '../../reference/float/statistics.ts';
import { LOG_FLOOR, VALUE_ONE } from '../encoding.ts';
import { type Feature, feature, requireWindow } from './feature.ts';
import { filteredBand, intrinsicMode, waveletLevel } from './sources.ts';
import { STFT_POWER, WELCH_POWER } from './band-power.ts';

const HJORTH: Measure = {
  name: 'hjorth',
  plan: { kind: 'hjorth' },
  outputs: [
    { name: 'activity', encoding: 'log' },
    { name: 'mobility', encoding: 'linear' },
    { name: 'complexity', encoding: 'linear' },
  ],
  float: hjorth,
};

const ENERGY: Measure = {
  name: 'energy',
  plan: { kind: 'energy' },
  outputs: [{ name: 'energy', encoding: 'log', summed: true }],
  float: (part) => [energy(part)],
};

const ENTROPY: Measure = {
  name: 'entropy',
  plan: { kind: 'entropy' },
  outputs: [{ name: 'entropy', encoding: 'linear' }],
  float: (part) => [energyEntropy(part)],
};

function spectralEntropy(recipe: FeatureRecipe): Measure {
  const size = 2 ** Math.ceil(Math.log2(windowSamples(recipe)));
  return {
    name: 'spectral entropy',
    plan: { kind: 'spectralEntropy', twiddles: twiddles(size) },
    outputs: [{ name: 'spectralEntropy', encoding: 'linear' }],
    float: (part) => [entropy(powerSpectrum(part, size))],
  };
}

/** Time entropy cuts the window into this many pieces, as in Khateeb 2021. */
const TIME_ENTROPY_PIECES = 10;

const DIFFERENTIAL_ENTROPY: Measure = {
  name: 'differential entropy',
  plan: { kind: 'differentialEntropy' },
  outputs: [{ name: 'differentialEntropy', encoding: 'linear' }],
  float: (part) => [differentialEntropy(part, 2 ** LOG_FLOOR)],
};

const RAW_ENTROPY: Measure = {
  name: 'raw entropy',
  plan: { kind: 'rawEntropy' },
  outputs: [{ name: 'rawEntropy', encoding: 'signedLog' }],
  float: (part) => [rawEntropy(part)],
};

function timeEntropy(recipe: FeatureRecipe): Measure {
  requireWindow(2 * TIME_ENTROPY_PIECES, recipe, 'timeEntropy');
  return {
    name: 'time entropy',
    plan: { kind: 'piecewiseEntropy', pieces: TIME_ENTROPY_PIECES },
    outputs: [{ name: 'timeEntropy', encoding: 'linear' }],
    float: (part) => [piecewiseEntropy(part, TIME_ENTROPY_PIECES)],
  };
}

/** Higuchi's kmax, as in Dadebayev 2021. */
const MAX_LAG = 32;

const OSCILLATION: Measure = {
  name: 'oscillation',
  plan: { kind: 'oscillation' },
  outputs: [{ name: 'oscillation', encoding: 'linear' }],
  float: (part) => [oscillation(part)],
};

function higuchiDimension(recipe: FeatureRecipe): Measure {
  requireWindow(2 * MAX_LAG, recipe, 'higuchi');
  const weights = slopeWeights(MAX_LAG);
  // Up to a constant factor, the kernel's sum for a lag is Higuchi's curve length times lag³ n (n +
  // 1), for n steps. This offset removes the effect of that term from the fitted slope.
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

export const FEATURES: Record<FeatureName, Feature> = {
  activity: feature(filteredBand, HJORTH, 0),
  mobility: feature(filteredBand, HJORTH, 1),
  complexity: feature(filteredBand, HJORTH, 2),
  spectralEntropy: feature(filteredBand, spectralEntropy),
  differentialEntropy: feature(filteredBand, DIFFERENTIAL_ENTROPY),
  timeEntropy: feature(filteredBand, timeEntropy),
  oscillation: feature(filteredBand, OSCILLATION),
  higuchi: feature(filteredBand, higuchiDimension),
  stftPower: STFT_POWER,
  welchPower: WELCH_POWER,
  waveletEnergy: feature(waveletLevel, ENERGY),
  waveletEntropy: feature(waveletLevel, ENTROPY),
  waveletRawEntropy: feature(waveletLevel, RAW_ENTROPY),
  imfEnergy: feature(intrinsicMode, ENERGY),
  imfEntropy: feature(intrinsicMode, ENTROPY),
};
