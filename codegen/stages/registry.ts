import { biquads } from './conditioning/biquads.ts';
import { difference, expandedDifference } from './derived/pairs.ts';
import { energy, entropy, hjorth } from './measures/simple.ts';
import { spectralEntropy } from './measures/spectral-entropy.ts';
import { knn } from './models/knn.ts';
import { network } from './models/network.ts';
import { svm } from './models/svm.ts';
import { trees } from './models/trees.ts';
import { fir } from './sources/fir.ts';
import { modes } from './sources/modes.ts';
import { wavelet } from './sources/wavelet.ts';
import { registry } from './stage.ts';

export const CONDITIONING = registry('conditioning', biquads);
export const SOURCES = registry('source', fir, wavelet, modes);
export const MEASURES = registry('measure', hjorth, energy, entropy, spectralEntropy);
export const DERIVED = registry('derived', difference, expandedDifference);
export const MODELS = registry('model', knn, network, svm, trees);
