import { InputError } from '../support/errors.ts';
import { detectDecimalMark, isNumber, type DecimalMark } from '../text/numbers.ts';
import { cellText, HEADER_SEARCH_LINES, splitUnit, Table, type Row } from '../text/table.ts';
import { isElectrode } from './channels.ts';
import { findVoltages, microvoltsPer, type Label } from './labels.ts';

/** Rows that decide which columns hold numbers, and with which decimal mark. */
const SURVEYED_ROWS = 500;

export interface CsvLayout {
  table: Table;
  labels: Label[];
  /** The columns that become channels. */
  voltageColumns: number[];
  /** Samples start below this line, which is the header or a row of units under it. */
  lastHeaderLine: number;
  decimalMark: DecimalMark;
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

/** Electrodes' names weigh most. Without any, a header is text that spans the numbers below it. */
function scoreHeader(cells: string[], next: string[]): number {
  const numbers = count(cells, isNumber);
  const electrodes = count(cells, (cell) => isElectrode(parseLabel(cell).name));
  const spansNumbers = next.some(isNumber) && cells.length >= next.length;
  const fit = spansNumbers ? (cells.length === next.length ? 2 : 1) : 0;
  if (electrodes > numbers) return 10_000 * electrodes + fit;
  return numbers === 0 && spansNumbers ? cells.length : 0;
}

function findTable(text: string, path: string): Table {
  const table = Table.find(text, path, scoreHeader);
  // Text among unnamed samples is no header, and taking it for one would lose the rows above.
  const samplesAbove = table?.preamble.some((line) => {
    const cells = line.split(table.delimiter).filter((cell) => cell.trim() !== '');
    return cells.length >= table.header.length && cells.every(isNumber);
  });
  if (table && !samplesAbove) return table;
  throw new InputError(
    `${path} has no row of channel names above its samples, within ${HEADER_SEARCH_LINES} lines. ` +
      'A recording needs a header such as "F3,F4,O1", then one row a sample, with commas, ' +
      'semicolons or tabs between the cells.',
  );
}

/** The units in a row such as `s,uV,uV`, if it is one. */
function unitsIn(row: Row | undefined): string[] | undefined {
  const units = row?.cells.map((cell) => cellText(cell).replace(/^[([]|[)\]]$/g, '')) ?? [];
  const hasVoltage = units.some((unit) => microvoltsPer(unit) !== undefined);
  return hasVoltage && !units.some(isNumber) ? units : undefined;
}

/** Finds a table's header and decides what each column holds. */
export function findLayout(text: string, path: string): CsvLayout {
  const table = findTable(text, path);
  const rows = table.rows(SURVEYED_ROWS);
  const units = unitsIn(rows[0]);
  const lastHeaderLine = units ? rows[0].line : table.preamble.length + 1;
  const labels = table.header
    .map(parseLabel)
    .map(({ name, unit }, column) => ({ name, unit: unit || (units?.[column] ?? '') }));

  const cellsOf = (column: number): string[] =>
    rows.slice(units ? 1 : 0).map(({ cells }) => cellText(cells[column]));
  // An electrode's column must hold numbers. Any other is left out if it mostly does not.
  const holdsSamples = (column: number): boolean =>
    isElectrode(labels[column].name) || 2 * count(cellsOf(column), isNumber) >= rows.length;
  const voltageColumns = findVoltages(labels).flatMap((voltage, column) =>
    voltage && holdsSamples(column) ? [column] : [],
  );
  const decimalMark = detectDecimalMark(voltageColumns.flatMap(cellsOf), table.delimiter);
  return { table, labels, voltageColumns, lastHeaderLine, decimalMark };
}
