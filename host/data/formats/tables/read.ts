// Turns a table with a row for each sample into a recording. Every text format uses it.

import { InputError } from '../../../support/errors.ts';
import { decodeText, textHead } from '../../../support/text/decode.ts';
import { type Break, Timeline } from '../../recordings/timeline.ts';
import { warnOfCodePage } from '../../recordings/warnings.ts';
import { checkCount, type RecordingFormat, type Source } from '../../recordings/format.ts';
import { channelOf, warnOfInterpolation, warnOfUnits } from '../../recordings/labels.ts';
import type { Recording } from '../../recordings/recording.ts';
import { checkSpan, findBreaks, stepsOf } from '../../recordings/timestamps.ts';
import { readColumns } from './columns.ts';
import type { TableLayout } from './layout.ts';
import { resolveTiming } from './rate.ts';
import { median } from '../../../reference/float/statistics.ts';
import { HEADER_SEARCH_LINES } from '../../../support/text/table.ts';

/** How one program lays out its table. */
export interface Dialect {
  name: string;
  /** `head` is the start of the text. */
  recognises(head: string): boolean;
  /** Undefined if the text has no table. */
  layout(text: string, source: Source): TableLayout | undefined;
}

function readTable(source: Source, layout: TableLayout): Recording {
  const { path } = source;
  const { table, labels, voltageColumns } = layout;
  warnOfUnits(source, labels);
  const others = table.header.filter((name, column) => name && !voltageColumns.includes(column));
  const ignored = [...new Set(others)];
  if (voltageColumns.length === 0) return { path, channels: [], ignored };

  const { length, voltages, markers, stamps, counter, interpolated } = readColumns(source, layout);
  if (length === 0) throw new InputError(`${path} has a header but no samples. Export it again.`);
  const { rate, seconds, assumption } = resolveTiming(source, layout, stamps);
  const counted = counter && countLosses(source, counter, rate);
  const breaks = seconds ? findBreaks(source, seconds, rate, counted) : (counted ?? []);
  if (seconds) checkSpan(source, seconds, rate, breaks);
  if (interpolated) warnOfInterpolation(source, interpolated);
  const timeline = new Timeline(breaks, rate);
  return {
    path,
    channels: voltageColumns.map((column, index) => ({
      ...channelOf(labels[column], rate, voltages[index]),
      ...layout.channel,
    })),
    ignored,
    assumptions: [...(layout.assumptions ?? []), ...(assumption ? [assumption] : [])],
    gaps: timeline.gaps,
    annotations: markers.annotations(timeline, rate),
  };
}

export function tableFormat(dialect: Dialect): RecordingFormat {
  return {
    name: dialect.name,
    recognises: (bytes) => dialect.recognises(textHead(bytes)),
    read(source) {
      const { text, codePageAssumed } = decodeText(source.bytes);
      const layout = dialect.layout(text, source);
      if (!layout) {
        throw new InputError(
          `${source.path} has no row of channel names above its samples, within ${HEADER_SEARCH_LINES} lines. ` +
            'A recording needs a header such as "F3,F4,O1", then one row a sample, with commas, ' +
            'semicolons or tabs between the cells. Or name each column with --channel-names.',
        );
      }
      const recording = readTable(source, layout);
      if (codePageAssumed) warnOfCodePage(source, recording.annotations);
      return recording;
    },
  };
}

/** A counter with a longer cycle than this does not wrap: a step back is a restart. */
const MAX_CYCLE = 1024;
/** A column that skips more often than this counts something other than samples. */
const MAX_SKIPPING_SHARE = 0.25;
/** The Ganglion numbers packets of two samples, and adds this when its accelerometer is off. */
const GANGLION_OFFSET = 100;

/**
 * The breaks that the counter shows. Its step and its cycle differ between devices, so they are
 * inferred from the column. Undefined if the column does not count samples.
 */
function countLosses(source: Source, column: Float64Array, rate: number): Break[] | undefined {
  const repeats = stepsOf(column).filter((step) => step === 0).length / column.length;
  if (repeats > 0.6) return undefined;
  const paired = repeats > 0.4;
  const counts = paired
    ? column.map((count) => (count > GANGLION_OFFSET ? count - GANGLION_OFFSET : count))
    : column;
  const steps = stepsOf(counts);
  const stride = median(steps.filter((step) => step > 0));
  if (stride !== 1 && stride !== 2) return undefined;
  const least = counts.reduce((a, b) => (b < a ? b : a), Infinity);
  const most = counts.reduce((a, b) => (b > a ? b : a), -Infinity);
  const cycle = most - least + stride;

  const breaks: Break[] = [];
  steps.forEach((step, index) => {
    const restarted = step < 0 && cycle > MAX_CYCLE;
    const skipped = (step < 0 ? step + cycle : step) / stride - 1;
    if (!restarted && !(skipped > 0)) return;
    const samples = restarted ? 0 : Math.ceil(skipped) * (paired ? 2 : 1);
    checkCount(source, breaks.push({ sample: index + 1, seconds: samples / rate }), 'gaps');
  });
  return breaks.length > Math.max(1, MAX_SKIPPING_SHARE * steps.length) ? undefined : breaks;
}
