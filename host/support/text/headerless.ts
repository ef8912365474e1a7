import { isNumber } from './numbers.ts';
import { HEADER_SEARCH_LINES, isComment, splitLine, Table } from './table.ts';

/** In order of preference. A comma comes late, since it may be the decimal mark. */
const DELIMITERS = ['\t', ';', '|', ', ', ',', ' '];

function isValue(cell: string): boolean {
  return isNumber(cell) || /^(?:\d[\d:. -]+:[\d.,]+|nan|)$/i.test(cell);
}

/** The delimiter that splits a line into numbers and times, if one does. */
function delimiterOfNumbers(line: string): string | undefined {
  const delimiter = DELIMITERS.find((candidate) => {
    const cells = splitLine(line, candidate);
    return cells.length > 1 && cells.some(isNumber) && cells.every(isValue);
  });
  return delimiter ?? (isNumber(line) ? '\t' : undefined);
}

/** A table of numbers with no header. `name` makes one from the first rows, or rejects the table. */
export function headerlessTable(
  text: string,
  path: string,
  name: (rows: string[][]) => string[] | undefined,
): Table | undefined {
  const lines = text.split('\n', HEADER_SEARCH_LINES);
  const clean = lines.find((line) => delimiterOfNumbers(line) !== undefined);
  const delimiter = clean && delimiterOfNumbers(clean);
  if (!delimiter) return undefined;
  const rows = lines.map((line) => splitLine(line, delimiter));
  const cleanRow = splitLine(clean, delimiter);
  // Start at the first mostly numeric row, so that one with a bad cell is not taken for a title.
  const index = rows.findIndex(
    (cells) => cells.length === cleanRow.length && 2 * cells.filter(isValue).length > cells.length,
  );
  if (index < 0) return undefined;
  const below = rows.slice(lines.indexOf(clean));
  const header = name(below.filter((cells) => cells.length > 0 && !isComment(cells)));
  const preamble = lines.slice(0, index);
  return header && new Table(path, delimiter, preamble, header, text, index + 1);
}
