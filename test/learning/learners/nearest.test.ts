import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  nearestOfBytes,
  nearestOfScores,
} from '../../../host/learning/algorithms/nearest/search.ts';
import { nearestRows } from '../../../host/reference/neighbours.ts';
import { Random } from '../../../host/support/random.ts';

const searches = fc.record({
  width: fc.integer({ min: 1, max: 50 }),
  rowCount: fc.integer({ min: 5, max: 60 }),
  queryCount: fc.nat(35),
  k: fc.integer({ min: 1, max: 5 }),
  metric: fc.constantFrom('manhattan', 'euclidean'),
  // Few levels make many ties, and let rounding change the order of the rows.
  levels: fc.constantFrom(1, 2, 4, 256),
  seed: fc.nat(),
});

function tablesOf(Numbers, { width, rowCount, queryCount, seed }, draw) {
  const random = new Random(seed);
  const numbers = (length) => Numbers.from({ length }, () => draw(random));
  return [numbers(rowCount * width), Array.from({ length: queryCount }, () => numbers(width))];
}

function expectPlainRows(rows, queries, k, metric) {
  expect(Array.from(nearestOfBytes(rows, queries, k, metric), (found) => [...found])).toEqual(
    queries.map((query) =>
      nearestRows(rows, query, k, metric)
        .map(({ row }) => row)
        .sort((a, b) => a - b),
    ),
  );
}

test('the scan of bytes finds the rows of the plain search, ties included', () => {
  fc.assert(
    fc.property(searches, (search) => {
      const [rows, queries] = tablesOf(Uint8Array, search, (random) => random.below(search.levels));
      expectPlainRows(rows, queries, search.k, search.metric);
    }),
  );
});

test.each(['manhattan', 'euclidean'])('no %s sum overflows in the widest rows', (metric) => {
  const shape = { width: 8192, rowCount: 9, queryCount: 3, seed: 1 };
  const [rows, queries] = tablesOf(Uint8Array, shape, (random) => 255 - random.below(3));
  rows.fill(0, 0, shape.width).fill(100, shape.width, 2 * shape.width);
  for (const k of [1, 4, 8]) expectPlainRows(rows, queries, k, metric);
});

test('the search of z-scores gives the neighbours and distances of the plain one', () => {
  fc.assert(
    fc.property(searches, (search) => {
      const { k, metric, levels } = search;
      const draw = (random) => ((random.below(4 * levels) / 4 - levels / 2) * 1.05) / 32;
      const [rows, queries] = tablesOf(Float32Array, search, draw);
      expect([...nearestOfScores(rows, queries, k, metric)]).toEqual(
        queries.map((query) => nearestRows(rows, query, k, metric)),
      );
    }),
  );
});
