// How to compute each feature that a recipe may name.

import type { FeatureName } from '../recipe/feature-recipe.ts';
import { filteredBand } from './band-filter.ts';
import { STFT_POWER, WELCH_POWER } from './band-power.ts';
import {
  DIFFERENTIAL_ENTROPY,
  RAW_ENTROPY,
  timeEntropy,
  ENERGY,
  ENTROPY,
  HJORTH,
  spectralEntropy,
  higuchiDimension,
  OSCILLATION,
} from './measures.ts';
import { type Feature, feature } from './feature.ts';
import { intrinsicMode } from './emd.ts';
import { waveletLevel } from './wavelet.ts';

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
