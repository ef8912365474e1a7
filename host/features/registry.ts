import { filteredBand } from './band-filter.ts';
import { type Feature, feature } from './feature.ts';
import { ENERGY, ENTROPY, HJORTH, spectralEntropy } from './measures.ts';
import { intrinsicMode } from './modes.ts';
import { waveletLevel } from './wavelet.ts';

/** The names that a recipe may ask for. */
export const FEATURES: Record<string, Feature> = {
  activity: feature(filteredBand, HJORTH, 0),
  mobility: feature(filteredBand, HJORTH, 1),
  complexity: feature(filteredBand, HJORTH, 2),
  spectralEntropy: feature(filteredBand, spectralEntropy),
  waveletEnergy: feature(waveletLevel, ENERGY),
  waveletEntropy: feature(waveletLevel, ENTROPY),
  imfEnergy: feature(intrinsicMode, ENERGY),
  imfEntropy: feature(intrinsicMode, ENTROPY),
};
