import { average } from './conditioning/average.ts';
import { biquads } from './conditioning/biquads.ts';
import { cancel } from './conditioning/cancel.ts';
import { threshold } from './conditioning/threshold.ts';
import { difference, expandedDifference, ratio, signedDifference } from './derived/pairs.ts';
import { bandPower } from './measures/band-power.ts';
import { higuchi } from './measures/higuchi.ts';
import { piecewiseEntropy } from './measures/piecewise-entropy.ts';
import {
  differentialEntropy,
  energy,
  entropy,
  hjorth,
  oscillation,
  rawEntropy,
} from './measures/simple.ts';
import { spectralEntropy } from './measures/spectral-entropy.ts';
import { knn } from './models/knn.ts';
import { network } from './models/network.ts';
import { svm } from './models/svm.ts';
import { trees } from './models/trees.ts';
import { fir } from './sources/fir.ts';
import { iir } from './sources/iir.ts';
import { modes } from './sources/modes.ts';
import { wavelet } from './sources/wavelet.ts';
import { whole } from './sources/whole.ts';
import { registry } from './stage.ts';

export const CONDITIONING = registry('conditioning', biquads, average, cancel, threshold);
export const SOURCES = registry('source', whole, fir, iir, wavelet, modes);
export const MEASURES = registry(
  'measure',
  hjorth,
  energy,
  entropy,
  spectralEntropy,
  rawEntropy,
  differentialEntropy,
  piecewiseEntropy,
  bandPower,
  oscillation,
  higuchi,
);
export const DERIVED = registry('derived', difference, expandedDifference, signedDifference, ratio);
export const MODELS = registry('model', knn, network, svm, trees);
