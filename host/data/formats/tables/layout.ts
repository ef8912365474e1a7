// Finds the header of a table of samples, and decides what each column holds.

import { detectDecimalMark, isNumber, type DecimalMark } from '../../../support/text/numbers.ts';
import { cellText, type Row, splitUnit, Table } from '../../../support/text/table.ts';
import { isElectrode } from '../../recordings/channels.ts';
import { findVoltages, microvoltsPer, type Label } from '../../recordings/labels.ts';
import type { Channel } from '../../recordings/recording.ts';
import { Clock } from './clock.ts';

/** Rows that decide which columns hold numbers, and with which decimal mark. */
const SAMPLED_ROWS = 500;

export interface TableLayout {
  table: Table;
  labels: Label[];
  /** The columns that become channels. */
  voltageColumns: number[];
  /** The line of a row of units under the header, which is no sample. */
  unitsLine?: number;
  decimalMark: DecimalMark;
  /** What is known of the channels from the program that wrote the table. */
  channel?: Pick<Channel, 'unnamed' | 'unitless' | 'range'>;
  /** The rates that the device can run at, the commonest first. */
  deviceRates?: number[];
  /** A row without voltages is an event between samples, not a lost sample. */
  hasEventRows?: boolean;
  assumptions?: string[];
}

/** Also takes a voltage that stands without brackets: `F3_uV`, `F3 in mV`, `F3/µV`. */
function parseLabel(heading: string): Label {
  const label = splitUnit(heading);
  const suffix = label.unit === '' && /(?: in |[ _/])([^ _/]+)$/.exec(heading);
  if (!suffix || microvoltsPer(suffix[1]) === undefined) return label;
  return { name: heading.slice(0, suffix.index).trim(), unit: suffix[1] };
}

function count(cells: string[], test: (cell: string) => boolean): number {
  return cells.filter(test).length;
}

/** Electrode names score highest. Failing those, a header is text above a row of numbers. */
function scoreHeader(cells: string[], next: string[]): number {
  const numbers = count(cells, isNumber);
  const electrodes = count(cells, (cell) => isElectrode(parseLabel(cell).name));
  const spansNumbers = next.some(isNumber) && cells.length >= next.length;
  const fit = spansNumbers ? (cells.length === next.length ? 2 : 1) : 0;
  if (electrodes > numbers) return 10_000 * electrodes + fit;
  return numbers === 0 && spansNumbers ? cells.length : 0;
}

/** The table under a row of names, if there is one. */
export function findHeadedTable(text: string, path: string): Table | undefined {
  const table = Table.find(text, path, scoreHeader);
  // A line of text below rows of samples is no header: taking it for one would lose those rows.
  const samplesAbove = table?.preamble.some((line) => {
    const cells = line.split(table.delimiter).filter((cell) => cell.trim() !== '');
    return cells.length >= table.header.length && cells.every(isNumber);
  });
  return samplesAbove ? undefined : table;
}

/** The units in a row such as `s,uV,uV`, if it is one. */
function unitsIn(row: Row | undefined): string[] | undefined {
  const units = row?.cells.map((cell) => cellText(cell).replace(/^[([]|[)\]]$/g, '')) ?? [];
  const hasVoltage = units.some((unit) => microvoltsPer(unit) !== undefined);
  return hasVoltage && !units.some(isNumber) ? units : undefined;
}

/** Decides what each column holds. `isChannel` is for a program whose names are known. */
export function layoutOf(table: Table, isChannel?: (name: string) => boolean): TableLayout {
  const rows = table.rows(SAMPLED_ROWS);
  const units = unitsIn(rows[0]);
  const unitsLine = units && rows[0].line;
  const labels = table.header
    .map(parseLabel)
    .map(({ name, unit }, column) => ({ name, unit: unit || (units?.[column] ?? '') }));

  const cellsOf = (column: number): string[] =>
    rows.slice(units ? 1 : 0).map(({ cells }) => cellText(cells[column]));
  // An electrode's column must hold numbers. Any other is left out if it mostly does not.
  const holdsSamples = (column: number): boolean =>
    isElectrode(labels[column].name) || 2 * count(cellsOf(column), isNumber) >= rows.length;
  const voltageColumns = findVoltages(labels).flatMap((voltage, column) =>
    (isChannel?.(labels[column].name) ?? (voltage && holdsSamples(column))) ? [column] : [],
  );
  const clock = Clock.find(labels);
  const numeric = clock ? [...voltageColumns, clock.column] : voltageColumns;
  const decimalMark = detectDecimalMark(numeric.flatMap(cellsOf), table.delimiter);
  return { table, labels, voltageColumns, unitsLine, decimalMark };
}

/** A header for rows that have none. */
export function numberedColumns(rows: string[][]): string[] {
  const length = Math.max(...rows.map((cells) => cells.length));
  return Array.from({ length }, (_, column) => `column ${column + 1}`);
}
