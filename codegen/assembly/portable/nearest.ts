import { tableWord } from '../imports/kernels';

export function rowDistance(query: usize, row: i32, width: i32, squared: bool): u32 {
  let sum = 0;
  for (const end = query + width; query < end; query += 4, row += 4) {
    const bytes = tableWord(row);
    const a = (bytes & 255) - load<u8>(query, 0);
    const b = ((bytes >>> 8) & 255) - load<u8>(query, 1);
    const c = ((bytes >>> 16) & 255) - load<u8>(query, 2);
    const d = (bytes >>> 24) - load<u8>(query, 3);
    if (squared) sum += a * a + b * b + c * c + d * d;
    else sum += abs(a) + abs(b) + abs(c) + abs(d);
  }
  return sum;
}

/** Writes `k` pairs of row and distance, nearest first. The lower row wins a tie. */
export function nearest(
  out: usize,
  k: i32,
  query: usize,
  table: i32,
  rows: i32,
  width: i32,
  metric: i32,
): void {
  const end = out + k * 8;
  for (let at = out; at < end; at += 8) store<u32>(at, u32.MAX_VALUE, 4);
  for (let row = 0; row < rows; row++, table += width) {
    const distance = rowDistance(query, table, width, metric != 0);
    let at = end - 8;
    if (distance >= load<u32>(at, 4)) continue;
    for (; at > out && distance < load<u32>(at - 8, 4); at -= 8) {
      store<u32>(at, load<u32>(at - 8));
      store<u32>(at, load<u32>(at - 8, 4), 4);
    }
    store<i32>(at, row);
    store<u32>(at, distance, 4);
  }
}
