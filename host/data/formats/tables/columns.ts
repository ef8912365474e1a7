// Reads a table's voltages, times, counter and markers, in one pass over its rows.

import { parseNumber, whyNotANumber } from '../../../support/text/numbers.ts';
import { cellText, type Row } from '../../../support/text/table.ts';
import type { Timeline } from '../../recordings/timeline.ts';
import { checkCount, type Source } from '../../recordings/format.ts';
import type { Annotation } from '../../recordings/recording.ts';
import type { TableLayout } from './layout.ts';
import { InputError } from '../../../support/errors.ts';
import { GrowableArray } from '../../../support/growable-array.ts';
import { isInterpolationFlag } from '../../recordings/labels.ts';
import { Clock } from './clock.ts';
import type { Timestamps } from './rate.ts';
import { forEachSample } from './rows.ts';

/** Columns in which zero means that nothing happened. */
const MARKER_NAME =
  /^(?:markers?(?:\d*| channel|.?Value.?Int)|events?|triggers?|stim|annotations?|elements)$/i;
/** Columns in which zero is a class like any other. */
const CLASS_NAME = /^(?:label|class|condition)$/i;

interface Marker {
  text: string;
  start: number;
  end: number;
}

/** A value that repeats over consecutive rows is one annotation. */
class Markers {
  private readonly found: Marker[] = [];
  private readonly columns: { column: number; keepsZero: boolean; cell?: string; open?: Marker }[];

  constructor(
    private readonly source: Source,
    private readonly layout: TableLayout,
  ) {
    this.columns = layout.labels.flatMap(({ name }, column) => {
      const keepsZero = CLASS_NAME.test(name);
      return keepsZero || MARKER_NAME.test(name) ? [{ column, keepsZero }] : [];
    });
  }

  /** `rowSamples` is zero for an event that stands between samples. */
  add(cells: string[], sample: number, rowSamples: 0 | 1): void {
    for (const state of this.columns) {
      const cell = cells[state.column] ?? '';
      if (cell !== state.cell || rowSamples === 0) {
        const text = this.textOf(cell, state.keepsZero);
        state.cell = cell;
        state.open = text === '' ? undefined : { text, start: sample, end: sample };
        if (state.open) checkCount(this.source, this.found.push(state.open), 'annotations');
      }
      if (state.open) state.open.end += rowSamples;
    }
  }

  annotations(timeline: Timeline, rate: number): Annotation[] {
    return this.found.map(({ text, start, end }) => {
      const onsetSeconds = timeline.secondsAt(start);
      if (end - start <= 1) return { onsetSeconds, text };
      const durationSeconds = timeline.secondsAt(end - 1) + 1 / rate - onsetSeconds;
      return { onsetSeconds, durationSeconds, text };
    });
  }

  /** `2.000000` and `2` are one marker. */
  private textOf(cell: string, keepsZero: boolean): string {
    const text = cellText(cell);
    const value = parseNumber(text, this.layout.decimalMark);
    if (Number.isNaN(value)) return /^nan$/i.test(text) ? '' : text;
    return value === 0 && !keepsZero ? '' : String(value);
  }
}

/** How Python, R, MATLAB, databases and spreadsheets write that a value is missing. */
const MISSING = /^(?:|[+-]?nan|na|#?n\/a|null|none)$/i;
const COUNTER_NAME = /^(?:(?:EEG\.)?counter|sample[ _]?index)$/i;

interface Columns {
  length: number;
  voltages: Float64Array[];
  markers: Markers;
  stamps?: Timestamps;
  counter?: Float64Array;
  interpolated?: Float64Array;
}

function voltageIn(
  { table, decimalMark }: TableLayout,
  { cells, line }: Row,
  column: number,
): number {
  const cell = cells[column] ?? '';
  const plain = parseNumber(cell, decimalMark);
  if (!Number.isNaN(plain)) return plain;
  const value = parseNumber(cellText(cell), decimalMark);
  if (!Number.isNaN(value) || MISSING.test(cellText(cell))) return value;
  throw new InputError(
    `${table.locate(line, column)}: ${whyNotANumber(cell)}. ` +
      'Correct it, or write NaN if the sample is lost.',
  );
}

export function readColumns(source: Source, layout: TableLayout): Columns {
  const { labels, voltageColumns, decimalMark } = layout;
  const voltages = voltageColumns.map(() => new GrowableArray());
  const markers = new Markers(source, layout);
  const clock = Clock.find(labels);
  const times = new GrowableArray();
  const extras = [
    labels.findIndex(({ name }) => COUNTER_NAME.test(name)),
    labels.findIndex(isInterpolationFlag),
  ].map((column) => (column < 0 ? undefined : { column, values: new GrowableArray() }));

  let length = 0;
  forEachSample(source, layout, {
    event: ({ cells }) => markers.add(cells, length, 0),
    sample: (row) => {
      markers.add(row.cells, length, 1);
      checkCount(source, ++length * voltages.length, 'samples');
      for (let index = 0; index < voltages.length; index++) {
        voltages[index].push(voltageIn(layout, row, voltageColumns[index]));
      }
      if (clock) times.push(clock.read(row.cells, decimalMark));
      for (const extra of extras) {
        extra?.values.push(parseNumber(row.cells[extra.column] ?? '', decimalMark));
      }
    },
  });
  const [counter, interpolated] = extras.map((extra) => extra?.values.finish());
  const stamps = clock && { times: times.finish(), unitKnown: clock.unitKnown };
  const finished = voltages.map((column) => column.finish());
  return { length, voltages: finished, markers, stamps, counter, interpolated };
}
