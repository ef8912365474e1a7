import type { GroupPlan } from '../../../codegen/plan/plan.ts';
import { type Pipeline, windowCount } from '../pipeline.ts';
import { newSignal, withScratch } from '../../reference/float/simd/scratch.ts';

/** Windows are computed in batches of this many, which bounds the memory for a long recording. */
const BATCH_WINDOWS = 64;

/** The module's causal computation in doubles. Yields each window's features, in physical units. */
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
    const start = first * hopSamples - leadSamples;
    const end = (first + count - 1) * hopSamples + windowSamples;
    for (const { channels, analyses } of plan.groups) {
      for (const channel of channels) {
        withScratch(() => {
          const stretch = stretchOf(conditioned[channel], start, end);
          for (const analysis of analyses)
            withScratch(() => analyse(pipeline, analysis, stretch, rows));
        });
      }
    }
    for (const values of rows) yield featuresFrom(pipeline, values);
  }
}

/** Subtracts the first sample, as the module does, so that the filters do not start with a step. */
function fromFirstSample(samples: Float64Array): Float64Array {
  const moved = new Float64Array(samples.length);
  const first = samples[0];
  for (let i = 0; i < moved.length; i++) moved[i] = samples[i] - first;
  return moved;
}

/** The samples from `start` to `end`, with zeros for any before the signal begins. */
function stretchOf(samples: Float64Array, start: number, end: number): Float64Array {
  const silent = Math.max(-start, 0);
  const stretch = newSignal(end - start).fill(0, 0, silent);
  stretch.set(samples.subarray(start + silent, end), silent);
  return stretch;
}

/**
 * Runs one source and its measures on each window of `stretch`, and appends the values to that
 * window's row. `stretch` begins with the lead-in of the first window.
 */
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
