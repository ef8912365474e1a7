// Reads BrainFlow's files. They have no header: a counter, the channels, other sensors, a time and
// a marker. The board is inferred from the number of columns.

import { headerlessTable } from '../../../support/text/headerless.ts';
import { parseNumber } from '../../../support/text/numbers.ts';
import type { Table } from '../../../support/text/table.ts';
import { isElectrode } from '../../recordings/channels.ts';
import { layoutOf, numberedColumns } from './layout.ts';
import { CYTON_RANGE, numberedChannels } from './openbci.ts';
import { tableFormat } from './read.ts';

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

function findTable(text: string, path: string): Table | undefined {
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

export const brainFlowFormat = tableFormat({
  name: 'BrainFlow',
  recognises: (head) => findTable(head, '') !== undefined,
  layout(text, { path, channelNames }) {
    const table = findTable(text, path);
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
});
