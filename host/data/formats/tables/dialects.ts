// Recognises the tables that each program writes, and knows their columns. Those of muse-lsl, Mind
// Monitor and EmotivPRO hold µV, beside many columns that are not EEG.

import { headerlessTable } from '../../../support/text/headerless.ts';
import { findHeadedTable, layoutOf, numberedColumns, type TableLayout } from './layout.ts';
import { type Dialect, tableFormat } from './read.ts';
import { Table } from '../../../support/text/table.ts';
import { isElectrode } from '../../recordings/channels.ts';
import { isNumber, parseNumber } from '../../../support/text/numbers.ts';
import type { Source } from '../../recordings/format.ts';

/** Any delimited text with a column for each channel. */
const csv: Dialect = {
  name: 'CSV',
  recognises: (head) => head !== '',
  layout(text, { path, channelNames }) {
    const headed = findHeadedTable(text, path);
    if (headed) return layoutOf(headed);
    // Only the user can tell bare columns of samples from counters and times.
    const bare = channelNames && headerlessTable(text, path, numberedColumns);
    return bare && { ...layoutOf(bare, () => true), channel: { unnamed: true } };
  },
};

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

const museLsl: Dialect = {
  name: 'muse-lsl',
  recognises: (head) => head.split('\n').some(isMuseLslHeader),
  layout: (text, { path }) =>
    headsetLayout(findHeadedTable(text, path), { deviceRates: MUSE_RATES }),
};

const mindMonitor: Dialect = {
  name: 'Mind Monitor',
  recognises: (head) => /\b(?:Delta|RAW)[_ ]TP9\b/i.test(head) && /\bTime.?Stamp\b/i.test(head),
  layout: (text, { path }) =>
    headsetLayout(findHeadedTable(text, path), { deviceRates: MUSE_RATES, hasEventRows: true }),
};

/** Older exports have no row of names. The first line lists them, in a cell of this form. */
const EMOTIV_LABELS = /\blabels: *(COUNTER [\w ]+)/i;

const emotiv: Dialect = {
  name: 'EmotivPRO CSV',
  recognises: (head) => EMOTIV_LABELS.test(head) || /\bheadset type:|\bEEG\.Counter\b/i.test(head),
  layout(text, { path }) {
    const names = EMOTIV_LABELS.exec(text.slice(0, 8192))?.[1].trim().split(/ +/);
    return headsetLayout(
      names ? headerlessTable(text, path, () => names) : findHeadedTable(text, path),
    );
  },
};

// The OpenBCI GUI's text files start with % comments. From version 5 a header row
// follows. Before that, the columns are a counter, the channels, auxiliary values and times.

/** The channels of the Cyton with Daisy, the Cyton and the Ganglion. */
const CHANNEL_COUNTS = [16, 8, 4];
const NUMBERED = /^EXG Channel \d+$/i;
/** The time of day, or milliseconds since 1970. */
const TIME = /^(?:\d\d:\d\d:\d\d\S*|\d{13})$/;

/** What the Cyton's converter spans at its default gain: 4.5 V / 24, either way. */
const CYTON_RANGE: [number, number] = [-187_500, 187_500];

function numberedChannels(length: number): string[] {
  return Array.from({ length }, (_, channel) => `EXG Channel ${channel}`);
}

function nameOpenBciColumns(rows: string[][], stated: number): string[] | undefined {
  const [first] = rows;
  const values = first.filter((cell) => isNumber(cell) && !TIME.test(cell)).length;
  const count = (stated ? [stated] : CHANNEL_COUNTS).find((channels) => channels < values);
  if (count === undefined) return undefined;
  const names = numberedColumns(rows);
  names.splice(0, count + 1, 'Sample Index', ...numberedChannels(count));
  const time = first.findLastIndex((cell) => TIME.test(cell));
  if (time > count) names[time] = 'Timestamp';
  return names;
}

function openBciLayout(text: string, { path }: Source): TableLayout | undefined {
  const stated = Number(/Number of channels *= *(\d+)/i.exec(text.slice(0, 4096))?.[1]);
  const isHeader = (cells: string[]): number =>
    cells.some((cell) => NUMBERED.test(cell) || isElectrode(cell)) ? cells.length : 0;
  const headed = Table.find(text, path, isHeader);
  const table = headed ?? headerlessTable(text, path, (rows) => nameOpenBciColumns(rows, stated));
  if (!table) return undefined;

  const layout = layoutOf(table, (name) => NUMBERED.test(name) || isElectrode(name));
  const count = layout.voltageColumns.length;
  const guess = `The file does not count its channels. Its width suggests ${count}, after a counter.`;
  return {
    ...layout,
    channel: {
      unnamed: !table.header.some(isElectrode),
      unitless: false,
      range: count >= 8 ? CYTON_RANGE : undefined,
    },
    assumptions: headed || stated ? [] : [guess],
  };
}

const openBci: Dialect = {
  name: 'OpenBCI GUI text',
  recognises: (head) => /^[ "]*%(?:OpenBCI Raw|OBCI )|Sample Index\W+EXG Channel/im.test(head),
  layout: openBciLayout,
};

// BrainFlow's files have no header: a counter, the channels, other sensors, a time and
// a marker. The board is inferred from the number of columns.

interface Board {
  name: string;
  columns: number;
  /** BrainFlow's defaults. */
  channels: string[];
  rates: number[];
  range?: [number, number];
}

const CYTON = 'Fp1 Fp2 C3 C4 P7 P8 O1 O2'.split(' ');
const DAISY = [...CYTON, ...'F7 F8 F3 F4 T7 T8 P3 P4'.split(' ')];
const BOARDS: Board[] = [
  { name: 'Cyton', columns: 24, channels: CYTON, rates: [250, 1000], range: CYTON_RANGE },
  {
    name: 'Cyton with Daisy',
    columns: 32,
    channels: DAISY,
    rates: [125, 250, 1000],
    range: CYTON_RANGE,
  },
  { name: 'Ganglion', columns: 15, channels: numberedChannels(4), rates: [200] },
];

/** Seconds since 1970, from 2001 to 2096. */
const UNIX_TIME = { min: 1e9, max: 4e9 };

function boardOf([first]: string[][]): Board | undefined {
  const time = parseNumber(first.at(-2) ?? '', '.');
  const isTime = time > UNIX_TIME.min && time < UNIX_TIME.max;
  return isTime ? BOARDS.find(({ columns }) => columns === first.length) : undefined;
}

function findBrainFlowTable(text: string, path: string): Table | undefined {
  const table = headerlessTable(text, path, (rows) => {
    const board = boardOf(rows);
    if (!board) return undefined;
    const others = numberedColumns([rows[0]]).slice(board.channels.length + 1, -2);
    return ['counter', ...board.channels, ...others, 'timestamp', 'marker'];
  });
  // Names that a user has put above the rows are better than the defaults.
  const isNamed = table?.preamble.some((line) => line.split(table.delimiter).some(isElectrode));
  return isNamed ? undefined : table;
}

const brainFlow: Dialect = {
  name: 'BrainFlow',
  recognises: (head) => findBrainFlowTable(head, '') !== undefined,
  layout(text, { path, channelNames }) {
    const table = findBrainFlowTable(text, path);
    const board = BOARDS.find(({ columns }) => columns === table?.header.length);
    if (!table || !board) return undefined;
    const assumptions = [
      `The board is taken to be a ${board.name}, from its ${board.columns} columns.`,
    ];
    if (!channelNames && board.channels.some(isElectrode)) {
      assumptions.push(
        "The electrodes are taken to be BrainFlow's defaults. Give others with --channel-names.",
      );
    }
    return {
      ...layoutOf(table, (name) => board.channels.includes(name)),
      channel: { unnamed: true, unitless: false, range: board.range },
      deviceRates: board.rates,
      assumptions,
    };
  },
};

export const csvFormat = tableFormat(csv);
export const PROGRAM_FORMATS = [openBci, emotiv, mindMonitor, museLsl, brainFlow].map(tableFormat);
