/** Kernels take rows a word at a time, so each row is filled out to whole words. */
export function padRows(
  rows: Uint8Array,
  columns: number,
  filler: number,
): { padded: Uint8Array; width: number } {
  const width = Math.ceil(columns / 4) * 4;
  const padded = new Uint8Array((rows.length / columns) * width).fill(filler);
  for (let row = 0; row * columns < rows.length; row++) {
    padded.set(rows.subarray(row * columns, (row + 1) * columns), row * width);
  }
  return { padded, width };
}
