import { tableWord } from '../imports/kernels';

const SAMPLE_SPACING = 16;

/** The distance of a row from the query. It returns early once the sum exceeds `limit`. */
export function rowDistance(query: usize, row: i32, width: i32, squared: bool, limit: u32): u32 {
  let sum: u32 = 0;
  const end = query + width;
  do {
    const bytes = tableWord(row);
    const a = (bytes & 255) - load<u8>(query, 0);
    const b = ((bytes >>> 8) & 255) - load<u8>(query, 1);
    const c = ((bytes >>> 16) & 255) - load<u8>(query, 2);
    const d = (bytes >>> 24) - load<u8>(query, 3);
    if (squared) sum += a * a + b * b + c * c + d * d;
    else sum += abs(a) + abs(b) + abs(c) + abs(d);
    query += 4;
    row += 4;
  } while (query < end && sum <= limit);
  return sum;
}

/**
 * Writes `k` pairs of row and distance, nearest first. Pairs are compared as one u64, so the lower
 * row wins a tie. Each sweep takes every 16th row, which finds near rows early and so cuts short
 * more of the later distances.
 */
export function nearest(
  out: usize,
  k: i32,
  query: usize,
  table: i32,
  rows: i32,
  width: i32,
  metric: i32,
): void {
  const last = out + (k - 1) * 8;
  for (let at = out; at <= last; at += 8) store<u64>(at, u64.MAX_VALUE);
  for (let sweep = 0; sweep < SAMPLE_SPACING; sweep++) {
    for (let row = sweep; row < rows; row += SAMPLE_SPACING) {
      const distance = rowDistance(
        query,
        table + row * width,
        width,
        metric != 0,
        load<u32>(last, 4),
      );
      const pair = (u64(distance) << 32) | u64(row);
      if (pair > load<u64>(last)) continue;
      let at = last;
      for (; at > out && pair < load<u64>(at - 8); at -= 8) store<u64>(at, load<u64>(at - 8));
      store<u64>(at, pair);
    }
  }
}
