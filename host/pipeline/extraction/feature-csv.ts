// Writes the features of a recording or dataset as CSV.

import { dirname } from 'node:path';
import type { Segment } from '../../data/datasets/dataset.ts';
import { namesSessions } from '../../data/datasets/sessions.ts';
import type { Reporter } from '../../support/reporter.ts';
import { csvLine } from '../../support/text/csv-writer.ts';
import { decodeValue } from '../encoding.ts';
import type { FeatureSource } from './feature-source.ts';
import { featureNames } from '../pipeline.ts';
import { noWindowsError } from './signals.ts';

/** The columns that say whose window a line is. A lone recording has none. */
function originColumns(segments: Segment[]): ('subject' | 'session' | 'trial')[] {
  if (segments[0].subject === '') return [];
  return namesSessions(segments) ? ['subject', 'session', 'trial'] : ['subject', 'trial'];
}

/** A header, then a line for each window, in physical units. */
export async function* featureLines(
  source: FeatureSource,
  segments: Segment[],
  { fixed, reporter }: { fixed: boolean; reporter: Reporter },
): AsyncGenerator<string> {
  const { plan } = source.pipeline;
  const decode = (code: number, column: number): number =>
    decodeValue(code, plan.values[plan.features[column]]);
  const origin = originColumns(segments);
  yield csvLine([...origin, 'window', 'start', ...featureNames(plan)]);
  let windows = 0;
  let done = 0;
  const kind = fixed ? 'fixed' : 'float';
  reporter.progress('Computing features', done, segments.length);
  for await (const found of source.each(segments, [kind])) {
    const segment = segments[done++];
    reporter.progress('Computing features', done, segments.length);
    const { rows, starts } = found[kind];
    windows += rows.length;
    for (const [window, row] of rows.entries()) {
      yield csvLine([
        ...origin.map((column) => segment[column] ?? ''),
        window,
        starts[window],
        ...(fixed ? Array.from(row, decode) : row),
      ]);
    }
  }
  if (windows === 0) throw noWindowsError(plan, dirname(segments[0].file));
}
