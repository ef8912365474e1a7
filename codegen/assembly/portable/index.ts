// Every kernel in AssemblyScript. None keeps data of its own, and only `tableWord` is imported.

export { tableWord } from '../imports/kernels';
export { copy, narrow, subtract, takeChannel, taper, widen } from './vectors';
export { cancelReference, removeMean } from './reference';
export { thresholdWavelet } from './threshold';
export { watch } from './watch';
export { biquad, fir } from './filters';
export { energy16, energy32, entropy, moments } from './statistics';
export { countTurns, curveLength } from './shape';
export { exp2, log2 } from './logarithm';
export { meanEnvelope } from './envelope';
export { realFft } from './fft';
export { quantize } from './quantize';
export { nearest } from './nearest';
export { convolve } from './convolve';
export { sumTrees } from './trees';
export { sumSimilarities } from './similarity';
