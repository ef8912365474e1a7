// The float reference: the same causal pipeline in double precision, from microvolts.

import type { GroupPlan } from '../../../codegen/plan/plan.ts';
import { type Pipeline, windowCount } from '../../pipeline/pipeline.ts';
import { withScratch } from './vectors/scratch.ts';

/** So many windows are computed together, which bounds the memory that a long recording takes. */
const BATCH_WINDOWS = 64;

/** Yields the features of each window, in physical units. */
export function* runFloat(pipeline: Pipeline, microvolts: Float64Array[]): Generator<Float64Array> {
  const { plan } = pipeline;
  const { leadSamples, windowSamples, hopSamples } = plan;
  const conditioned = pipeline.conditioners.reduce(
    (channels, conditioner) => conditioner.float(channels),
    microvolts.map(fromFirstSample),
  );
  const windows = windowCount(plan, microvolts[0].length);
  for (let first = 0; first < windows; first += BATCH_WINDOWS) {
    const count = Math.min(windows - first, BATCH_WINDOWS);
    const rows = Array.from({ length: count }, (): number[] => []);
    const stretch = new Float64Array(leadSamples + (count - 1) * hopSamples + windowSamples);
    const start = first * hopSamples - leadSamples;
    for (const { channels, analyses } of plan.groups) {
      for (const channel of channels) {
        const known = conditioned[channel].subarray(Math.max(start, 0), start + stretch.length);
        stretch.set(known, stretch.length - known.length);
        for (const analysis of analyses)
          withScratch(() => analyse(pipeline, analysis, stretch, rows));
      }
    }
    for (const values of rows) yield featuresFrom(pipeline, values);
  }
}

function fromFirstSample(samples: Float64Array): Float64Array {
  const moved = new Float64Array(samples.length);
  for (let i = 0; i < moved.length; i++) moved[i] = samples[i] - samples[0];
  return moved;
}

/** Adds values to the row of each window of a channel's stretch, which starts with the first's lead. */
function analyse(
  { plan, sources, measures }: Pipeline,
  analysis: GroupPlan['analyses'][number],
  stretch: Float64Array,
  rows: number[][],
): void {
  const { leadSamples, windowSamples, hopSamples } = plan;
  const source = sources[analysis.source];
  const partsOf = (withLead: Float64Array): Iterable<Float64Array> =>
    source.float(withLead.subarray(leadSamples), withLead);
  // A FIR filter's output does not depend on where a window starts, so overlapping ones share it.
  const [filtered] =
    source.plan.kind === 'fir' && hopSamples < windowSamples ? partsOf(stretch) : [undefined];
  const measureWindow = (values: number[], window: number): void => {
    const start = window * hopSamples;
    const parts: Iterator<Float64Array> = (
      filtered
        ? [filtered.subarray(start, start + windowSamples)]
        : partsOf(stretch.subarray(start, start + leadSamples + windowSamples))
    )[Symbol.iterator]();
    for (const wanted of analysis.parts) {
      const part = parts.next().value as Float64Array;
      for (const measure of wanted) {
        for (const value of measures[measure].float(part)) values.push(value);
      }
    }
  };
  rows.forEach((values, window) => withScratch(() => measureWindow(values, window)));
}

function featuresFrom({ plan, combiners }: Pipeline, values: number[]): Float64Array {
  plan.derived.forEach(({ pairs }, index) => {
    for (const [a, b] of pairs) values.push(combiners[index].float(values[a], values[b]));
  });
  const features = new Float64Array(plan.features.length);
  for (let i = 0; i < features.length; i++) features[i] = values[plan.features[i]];
  return features;
}
