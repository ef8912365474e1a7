// A pipeline is a recipe worked out for a set of channels. Samples pass through conditioners; each
// window is split into parts by sources; measures reduce the parts to values; and combiners compare
// left with right. Every stage has two forms: `float`, which computes it in floating point, and
// `plan`, the integer data from which its code is generated.

import type {
  ConditioningPlan,
  DerivedPlan,
  Encoding,
  MeasurePlan,
  Plan,
  SourcePlan,
} from '../../codegen/plan/plan.ts';

/** Cleans the stream before it is cut into windows. */
export interface Conditioner {
  plan: ConditioningPlan;
  /** May overwrite the channels. */
  float(channels: Float64Array[]): Float64Array[];
}

/** Splits a window into parts: a band, the levels of a wavelet, the modes of a decomposition. */
export interface Source {
  /** Sources with one name are the same source, and are computed once. */
  plan: SourcePlan;
  /** How many samples before the window it needs, such as a filter's lead-in. */
  leadSamples: number;
  float(window: Float64Array, withLead: Float64Array): Iterable<Float64Array>;
}

export interface Output {
  name: string;
  encoding: Encoding;
  /** It is a sum over the part's samples, not a mean, so it grows with the window. */
  summed?: boolean;
}

/** Reduces a part to values. */
export interface Measure {
  /** Measures with one name are the same measure. */
  name: string;
  plan: MeasurePlan;
  outputs: Output[];
  float(part: Float64Array): number[];
}

/** Combines a left electrode's value with a right one's into an asymmetry. */
export interface Combiner {
  plan(pairs: [number, number][]): DerivedPlan;
  encoding: Encoding;
  unitExponent: number;
  float(left: number, right: number): number;
}

/** The lists are in the same order as their counterparts in the plan, which has no models yet. */
export interface Pipeline {
  plan: Plan;
  conditioners: Conditioner[];
  sources: Source[];
  measures: Measure[];
  combiners: Combiner[];
}

export function featureNames(plan: Plan): string[] {
  return plan.features.map((index) => plan.values[index].name);
}

export function windowCount(plan: Plan, samples: number): number {
  return Math.max(Math.floor((samples - plan.windowSamples) / plan.hopSamples) + 1, 0);
}
