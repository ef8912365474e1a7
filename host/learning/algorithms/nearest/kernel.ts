// A SIMD kernel for distances between rows of bytes, sixteen columns at a time. WebAssembly has no
// sum of absolute differences, but |a - b| = a + b - 2 min(a, b), just as (a - b)² = a² + b² - 2ab.
// The kernel computes the "overlap" of two rows: the sum of min(a, b), or of ab. Their distance is
// the overlap of each with itself, minus twice their overlap with each other.

import type { Metric } from '../../../reference/neighbours.ts';
import {
  advance,
  assembled,
  constant,
  get,
  inSteps,
  plus,
  repeat,
  set,
  times,
} from '../../../support/wat.ts';

/** Fills a table of 32-bit overlaps with a line for each query. Addresses and `width` are in bytes. */
type Overlaps = (
  out: number,
  rows: number,
  rowCount: number,
  queries: number,
  queryCount: number,
  width: number,
) => void;

/** Counts and the width must be whole multiples of these. The sums of a tile stay in registers. */
export const TILE = { rows: 4, queries: 2, columns: 16 };

/** Columns are summed in stretches of this many, within which a 16-bit sum cannot overflow. */
const STRETCH = 128 * TILE.columns;

interface Arithmetic {
  accumulate(sum: string, row: string, query: string): string;
  /** Widens a sum to four lanes of 32 bits. */
  widen(sum: string): string;
}

const add = (left: string, right: string): string => `(i32x4.add ${left} ${right})`;

const ARITHMETIC: Record<Metric, Arithmetic> = {
  manhattan: {
    accumulate: (sum, row, query) =>
      `(i16x8.add ${sum} (i16x8.extadd_pairwise_i8x16_u (i8x16.min_u ${row} ${query})))`,
    widen: (sum) => `(i32x4.extadd_pairwise_i16x8_u ${sum})`,
  },
  euclidean: {
    accumulate: (sum, row, query) =>
      ['low', 'high']
        .map((half) => `(i16x8.extend_${half}_i8x16_u`)
        .map((extend) => `(i32x4.dot_i16x8_s ${extend} ${row}) ${extend} ${query}))`)
        .reduce(add, sum),
    widen: (sum) => sum,
  },
};

/** The sums of neighbouring lanes: two of `left`, then two of `right`. */
function pairSums(left: string, right: string): string {
  const lanes = (first: number): string =>
    repeat(16, (byte) => String(4 * first + 8 * (byte >> 2) + (byte & 3)));
  return `(block (result v128) ${left} ${right} (local.set $right) (local.set $left)
    ${add(...([0, 1].map((first) => `(i8x16.shuffle ${lanes(first)} ${get('left')} ${get('right')})`) as [string, string]))})`;
}

/** Adds to the overlaps of a tile those of the columns from `from` to `to`. */
function tile({ accumulate, widen }: Arithmetic): string {
  const eachSum = (line: (sum: string, row: number, query: number) => string): string =>
    repeat(TILE.rows, (row) =>
      repeat(TILE.queries, (query) => line(`sum${row}_${query}`, row, query)),
    );
  const load = (start: string): string => `(v128.load ${plus(get(start), get('column'))})`;
  const lineOf = (table: string, index: string, offset: number): string =>
    plus(get(table), times(plus(get(index), constant(offset)), get('width')));
  const step = `
    ${repeat(TILE.queries, (query) => set(`query${query}`, load(`queryAt${query}`)))}
    ${eachSum(
      (sum, row, query) => `${query === 0 ? set('bytes', load(`rowAt${row}`)) : ''}
        ${set(sum, accumulate(get(sum), get('bytes'), get(`query${query}`)))}`,
    )}`;
  const store = (query: number): string => {
    const [a, b, c, d] = [0, 1, 2, 3].map((row) => widen(get(`sum${row}_${query}`)));
    const cell = plus(times(plus(get('query'), constant(query)), get('rowCount')), get('row'));
    const total = add(`(v128.load ${get('cell')})`, pairSums(pairSums(a, b), pairSums(c, d)));
    return `${set('cell', plus(get('out'), times(cell, constant(4))))}
      (v128.store ${get('cell')} ${total})`;
  };
  return `
    ${repeat(TILE.rows, (row) => set(`rowAt${row}`, lineOf('rows', 'row', row)))}
    ${repeat(TILE.queries, (query) => set(`queryAt${query}`, lineOf('queries', 'query', query)))}
    ${eachSum((sum) => set(sum, '(v128.const i64x2 0 0)'))}
    ${set('column', get('from'))}
    ${inSteps('column', TILE.columns, 'to', step)}
    ${repeat(TILE.queries, store)}`;
}

function overlaps(metric: Metric): string {
  // The queries are the inner loop: they stay in the nearest cache while the table streams past.
  const queries = `${set('query', constant(0))}
    ${inSteps('query', TILE.queries, 'queryCount', tile(ARITHMETIC[metric]))}`;
  return `(func (export "${metric}")
    (param $out i32) (param $rows i32) (param $rowCount i32)
    (param $queries i32) (param $queryCount i32) (param $width i32)
    (local $row i32) (local $query i32) (local $column i32) (local $from i32) (local $to i32)
    (local $cell i32) (local $bytes v128) (local $left v128) (local $right v128)
    ${repeat(TILE.rows, (row) => `(local $rowAt${row} i32)`)}
    ${repeat(
      TILE.queries,
      (query) => `(local $queryAt${query} i32) (local $query${query} v128)
        ${repeat(TILE.rows, (row) => `(local $sum${row}_${query} v128)`)}`,
    )}
    (memory.fill ${get('out')} ${constant(0)} ${times(times(get('rowCount'), get('queryCount')), constant(4))})
    (loop $stretches
      ${advance('to', constant(STRETCH))}
      (if (i32.gt_u ${get('to')} ${get('width')}) (then ${set('to', get('width'))}))
      ${set('row', constant(0))}
      ${inSteps('row', TILE.rows, 'rowCount', queries)}
      ${set('from', get('to'))}
      (br_if $stretches (i32.lt_u ${get('from')} ${get('width')}))))`;
}

export const overlapsOn = assembled<Record<Metric, Overlaps>>(
  () => overlaps('manhattan') + overlaps('euclidean'),
);
