// The float reference: the same causal pipeline in double precision, from microvolts.

import type { Pipeline } from '../../pipeline/pipeline.ts';

/** Yields the features of each window, in physical units. */
export function* runFloat(pipeline: Pipeline, microvolts: Float64Array[]): Generator<Float64Array> {
  const { plan } = pipeline;
  const conditioned = pipeline.conditioners.reduce(
    (channels, conditioner) => conditioner.float(channels),
    microvolts.map((samples): Float64Array => samples.map((sample) => sample - samples[0])),
  );
  for (let end = plan.windowSamples; end <= microvolts[0].length; end += plan.hopSamples) {
    const values: number[] = [];
    for (const { channels, analyses } of plan.groups) {
      for (const channel of channels) {
        const withLead = new Float64Array(plan.leadSamples + plan.windowSamples);
        const known = conditioned[channel].subarray(Math.max(end - withLead.length, 0), end);
        withLead.set(known, withLead.length - known.length);
        const window = withLead.subarray(plan.leadSamples);
        for (const analysis of analyses) {
          const source = pipeline.sources[analysis.source];
          const parts = source.float(window, withLead)[Symbol.iterator]();
          for (const measures of analysis.parts) {
            const part = parts.next().value as Float64Array;
            for (const measure of measures) values.push(...pipeline.measures[measure].float(part));
          }
        }
      }
    }
    plan.derived.forEach(({ pairs }, index) => {
      for (const [a, b] of pairs)
        values.push(pipeline.combiners[index].float(values[a], values[b]));
    });
    yield Float64Array.from(plan.features, (index) => values[index]);
  }
}
