// Reads the CSV of muse-lsl, Mind Monitor and EmotivPRO: µV, beside many columns that are not EEG.

import { headerlessTable } from '../../../support/text/headerless.ts';
import type { Table } from '../../../support/text/table.ts';
import { isElectrode } from '../../recordings/channels.ts';
import { findHeadedTable, layoutOf, type TableLayout } from './layout.ts';
import { tableFormat } from './read.ts';

/** The Muse of 2014 ran at 220 Hz. */
const MUSE_RATES = [256, 220];
const MUSE_ELECTRODES = 'AF7,AF8,TP10,TP9';

function headsetLayout(
  table: Table | undefined,
  known: Partial<TableLayout> = {},
): TableLayout | undefined {
  return table && { ...layoutOf(table, isElectrode), channel: { unitless: false }, ...known };
}

function isMuseLslHeader(line: string): boolean {
  if (!/\btimestamps\b/i.test(line)) return false;
  const electrodes = line.toUpperCase().split(/\W+/).filter(isElectrode);
  return electrodes.sort().join() === MUSE_ELECTRODES;
}

export const museLslFormat = tableFormat({
  name: 'muse-lsl',
  recognises: (head) => head.split('\n').some(isMuseLslHeader),
  layout: (text, { path }) =>
    headsetLayout(findHeadedTable(text, path), { deviceRates: MUSE_RATES }),
});

export const mindMonitorFormat = tableFormat({
  name: 'Mind Monitor',
  recognises: (head) => /\b(?:Delta|RAW)[_ ]TP9\b/i.test(head) && /\bTime.?Stamp\b/i.test(head),
  layout: (text, { path }) =>
    headsetLayout(findHeadedTable(text, path), { deviceRates: MUSE_RATES, hasEventRows: true }),
});

/** Older exports have no row of names. The first line lists them, in a cell of this form. */
const EMOTIV_LABELS = /\blabels: *(COUNTER [\w ]+)/i;

export const emotivFormat = tableFormat({
  name: 'EmotivPRO CSV',
  recognises: (head) => EMOTIV_LABELS.test(head) || /\bheadset type:|\bEEG\.Counter\b/i.test(head),
  layout(text, { path }) {
    const names = EMOTIV_LABELS.exec(text.slice(0, 8192))?.[1].trim().split(/ +/);
    return headsetLayout(
      names ? headerlessTable(text, path, () => names) : findHeadedTable(text, path),
    );
  },
});
