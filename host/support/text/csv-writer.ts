// Writes CSV that is safe to open in a spreadsheet.

/** Spreadsheets run a cell that starts with one of these, even inside quotes. */
const FORMULA_START = /^(?:\s*[=+\-@]|[\t\r])/;
const PLAIN_NUMBER = /^[+-]?\d+(?:\.\d+)?$/;
/** Semicolons and tabs are quoted too: a spreadsheet in another locale splits at them. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;

function csvCell(cell: string | number): string {
  if (typeof cell === 'number') return String(cell);
  const text = FORMULA_START.test(cell) && !PLAIN_NUMBER.test(cell) ? `'${cell}` : cell;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One row, with its line feed. Text that looks like a formula gets a leading apostrophe. */
export function csvLine(cells: (string | number)[]): string {
  return `${cells.map(csvCell).join(',')}\n`;
}
