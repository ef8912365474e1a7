// Collects annotations from a table's marker and label columns.

import { parseNumber } from '../../../support/text/numbers.ts';
import { cellText } from '../../../support/text/table.ts';
import type { Timeline } from '../../recordings/timeline.ts';
import { checkCount, type Source } from '../../recordings/format.ts';
import type { Annotation } from '../../recordings/recording.ts';
import type { TableLayout } from './layout.ts';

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
export class Markers {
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
