// Turns a table with a row for each sample into a recording. Every text format uses it.

import { InputError } from '../../../support/errors.ts';
import { decodeText, textHead } from '../../../support/text/decode.ts';
import { Timeline } from '../../recordings/timeline.ts';
import { warnOfCodePage } from '../../recordings/warnings.ts';
import type { RecordingFormat, Source } from '../../recordings/format.ts';
import { channelOf, warnOfInterpolation, warnOfUnits } from '../../recordings/labels.ts';
import type { Recording } from '../../recordings/recording.ts';
import { checkSpan, findBreaks } from '../../recordings/timestamps.ts';
import { readColumns } from './columns.ts';
import { countLosses } from './counter.ts';
import { missingHeader, type TableLayout } from './layout.ts';
import { resolveTiming } from './rate.ts';

/** How one program lays out its table. */
interface Dialect {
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
      if (!layout) throw missingHeader(source.path);
      const recording = readTable(source, layout);
      if (codePageAssumed) warnOfCodePage(source, recording.annotations);
      return recording;
    },
  };
}
