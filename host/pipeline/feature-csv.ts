import type { Segment } from '../datasets/dataset.ts';
import type { SegmentReader } from '../datasets/segments.ts';
import { runFloat } from '../reference/float/run.ts';
import type { Reporter } from '../support/reporter.ts';
import { csvLine } from '../text/csv-writer.ts';
import { decodeValue, toCounts } from './encoding.ts';
import { makeExtractor } from './extractor.ts';
import { featureNames, type Pipeline } from './pipeline.ts';
import { readSignal } from './signals.ts';

/** A header, then a line for each window, in physical units. */
export async function* featureLines(
  pipeline: Pipeline,
  segments: Segment[],
  { fixed, reader, reporter }: { fixed: boolean; reader: SegmentReader; reporter: Reporter },
): AsyncGenerator<string> {
  const { plan } = pipeline;
  const extract = fixed ? await makeExtractor(plan) : undefined;
  const ofDataset = segments[0].subject !== '';
  yield csvLine([
    ...(ofDataset ? ['subject', 'trial'] : []),
    'window',
    'start',
    ...featureNames(plan),
  ]);
  for (const [done, segment] of segments.entries()) {
    reporter.progress('Computing features', done, segments.length);
    const microvolts = await readSignal(reader, segment, plan);
    const rows = extract
      ? extract(toCounts(plan, microvolts)).map((codes) =>
          Array.from(codes, (code, column) =>
            decodeValue(code, plan.values[plan.features[column]]),
          ),
        )
      : [...runFloat(pipeline, microvolts)];
    for (const [window, row] of rows.entries()) {
      const start = (segment.startSeconds ?? 0) + (window * plan.hopSamples) / plan.sampleRate;
      yield csvLine([
        ...(ofDataset ? [segment.subject, segment.trial] : []),
        window,
        start,
        ...row,
      ]);
    }
  }
}
