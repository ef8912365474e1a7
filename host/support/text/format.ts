/** Columns of numbers are aligned right, and the others left. */
export function table(rows: (string | number)[][], indent = '  '): string[] {
  const cells = rows.map((row) => row.map(String));
  const columns = cells[0].map((_, column) => ({
    width: cells.reduce((widest, row) => Math.max(widest, row[column].length), 0),
    numeric: cells.slice(1).every((row) => /^(-?[\d,.]+|)$/.test(row[column])),
  }));
  return cells.map((row) => {
    const padded = row.map((cell, at) =>
      columns[at].numeric ? cell.padStart(columns[at].width) : cell.padEnd(columns[at].width),
    );
    return (indent + padded.join('  ')).trimEnd();
  });
}

export function grouped(count: number): string {
  return count.toLocaleString('en-US');
}

/** A rate or a time to three decimals, for messages. */
export function rounded(value: number): number {
  return Number(value.toFixed(3));
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** JSON with its lists of numbers and names on one line each, as a person would write them. */
export function readableJson(value: unknown): string {
  return JSON.stringify(value, null, 2).replace(/\[\n[^[\]{}]*\]/g, (list) =>
    list.replace(/,\n\s*/g, ', ').replace(/\n\s*/g, ''),
  );
}

/** Lines and lists of lines as one list. A part written `condition && line` may drop out. */
export function linesOf(...parts: (string | string[] | false | undefined)[]): string[] {
  return parts.flatMap((part) => part || []);
}
