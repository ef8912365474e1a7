// Maps each kind of stage in a plan to its implementation. The types demand one for every kind.

import type {
  ConditioningPlan,
  DerivedPlan,
  MeasurePlan,
  ModelPlan,
  OfKind,
  SourcePlan,
} from '../../../codegen/plan/plan.ts';
import { narrow, ONE, type Scaled } from './arithmetic.ts';
import {
  bandPowers,
  differentialEntropy,
  entropy,
  higuchi,
  hjorth,
  logEnergy,
  oscillation,
  piecewiseEntropy,
  rawEntropy,
} from './measures.ts';
import { cancelReference, removeMean, thresholdWavelet } from './artefacts.ts';
import { realFft } from './fft.ts';
import { biquad, cascade, correlate, waveletDetails } from './filters.ts';
import { knn, type ModelOutput, network, svm, trees } from './models.ts';
import { fromLog, fromSignedLog, ratio, signedLog } from './logarithm.ts';
import { intrinsicModes } from './emd.ts';

type ByKind<Stage extends { kind: string }, Inputs extends unknown[], Output> = {
  [Kind in Stage['kind']]: (stage: OfKind<Stage, Kind>, ...inputs: Inputs) => Output;
};

export function stageOf<Stage extends { kind: string }, Inputs extends unknown[], Output>(
  stages: ByKind<Stage, Inputs, Output>,
  stage: Stage,
): (stage: Stage, ...inputs: Inputs) => Output {
  return stages[stage.kind as Stage['kind']] as (stage: Stage, ...inputs: Inputs) => Output;
}

/**
 * A channel's window, alone and with the earlier samples (the lead) that filters need to settle.
 */
interface Window {
  window: Scaled;
  withLead: Scaled;
}

export const CONDITIONING: ByKind<ConditioningPlan, [channels: Int32Array[]], Int32Array[]> = {
  biquads: ({ sections }, channels) => channels.map((channel) => sections.reduce(biquad, channel)),
  average: ({ electrodes }, channels) => [
    ...removeMean(channels.slice(0, electrodes)),
    ...channels.slice(electrodes),
  ],
  cancel: (stage, channels) =>
    channels.map((samples, at) =>
      at < stage.electrodes ? cancelReference(samples, channels[stage.electrodes], stage) : samples,
    ),
  threshold: (stage, channels) =>
    channels.map((samples, at) =>
      at < stage.electrodes ? thresholdWavelet(samples, stage) : samples,
    ),
};

export const SOURCES: ByKind<SourcePlan, [Window], Iterable<Scaled>> = {
  whole: (_, { window }) => [narrow(window)],
  fir: ({ taps, fractionBits }, { window, withLead }) => {
    const reach = withLead.samples.subarray(-(window.samples.length + taps.length - 1));
    return [
      narrow({ samples: correlate(reach, taps, 1), exponent: window.exponent - fractionBits }),
    ];
  },
  iir: ({ sections, lead }, { window, withLead }) => {
    const reach = withLead.samples.subarray(-(window.samples.length + lead));
    return [cascade({ ...withLead, samples: reach }, sections, lead)];
  },
  wavelet: ({ lowPass, highPass }, { window }) => waveletDetails(window, lowPass, highPass),
  modes: ({ maxSifts, stopRatio }, { window }) => intrinsicModes(window, maxSifts, stopRatio),
};

export const MEASURES: ByKind<MeasurePlan, [part: Scaled], number[]> = {
  hjorth: (_, part) => hjorth(part),
  energy: (_, part) => [logEnergy(part)],
  entropy: (_, part) => [entropy(part.samples, 1)],
  spectralEntropy: ({ twiddles }, { samples }) => [
    entropy(narrow({ samples: realFft(samples, twiddles), exponent: 0 }).samples, 2),
  ],
  rawEntropy: (_, part) => [rawEntropy(part)],
  differentialEntropy: (_, part) => [differentialEntropy(part)],
  piecewiseEntropy: ({ pieces }, { samples }) => [piecewiseEntropy(samples, pieces)],
  bandPower: bandPowers,
  oscillation: (_, { samples }) => [oscillation(samples)],
  higuchi: ({ weights, offset }, { samples }) => [higuchi(samples, weights, offset)],
};

export const DERIVED: ByKind<DerivedPlan, [values: number[]], number[]> = {
  difference: ({ pairs }, values) => pairs.map(([a, b]) => values[a] - values[b]),
  expandedDifference: ({ pairs, unitExponent }, values) => {
    const expand = (index: number): bigint => fromLog(values[index] - unitExponent * ONE);
    return pairs.map(([a, b]) => signedLog(expand(a) - expand(b)));
  },
  signedDifference: ({ pairs }, values) =>
    pairs.map(([a, b]) => signedLog(fromSignedLog(values[a]) - fromSignedLog(values[b]))),
  ratio: ({ pairs, ofSignedLogs }, values) => {
    const expand = ofSignedLogs ? fromSignedLog : BigInt;
    return pairs.map(([a, b]) => ratio(expand(values[a]), expand(values[b])));
  },
};

export const MODELS: ByKind<ModelPlan, [inputs: Uint8Array, classCounts: number[]], ModelOutput> = {
  knn,
  network,
  svm,
  trees,
};
