// Exact nearest neighbours of many queries at once: the same rows as `nearestRows`, ties included.

import { type Metric, nearestRows, type Neighbour } from '../../../reference/neighbours.ts';
import { Job } from '../../../support/threads/job.ts';
import { INPUT_LEVELS_PER_UNIT, inputByte } from '../../learner.ts';
import { BATCH_QUERIES, type Query, SHORTLIST, type Table } from './scan.ts';

/** Added to the margin, in byte levels, to cover floating-point rounding with much to spare. */
const ROUNDING_ALLOWANCE = 1e-3;

function* shortlists(table: Table, queries: Query[]): Generator<Int32Array> {
  const batches = Array.from({ length: Math.ceil(queries.length / BATCH_QUERIES) }, (_, batch) =>
    queries.slice(batch * BATCH_QUERIES, (batch + 1) * BATCH_QUERIES),
  );
  for (const lists of new Job(SHORTLIST, table).map(batches)) yield* lists;
}

/** For each query, its `k` nearest rows in rising order of row. */
export function* nearestOfBytes(
  rows: Uint8Array,
  queries: Uint8Array[],
  k: number,
  metric: Metric,
): Generator<Int32Array> {
  if (queries.length === 0) return;
  const table = { rows, width: queries[0].length, k, metric };
  const exact = queries.map((bytes) => ({ bytes }));
  yield* shortlists(table, exact);
}

/** Rounds z-scores to bytes, and gives the distance that this moves them, in levels of a byte. */
function roundInto(bytes: Uint8Array, scores: Float32Array, metric: Metric): number {
  const squared = metric === 'euclidean';
  let moved = 0;
  for (let i = 0; i < scores.length; i++) {
    bytes[i] = inputByte(scores[i]);
    const gap = scores[i] * INPUT_LEVELS_PER_UNIT + 128 - bytes[i];
    moved += squared ? gap * gap : Math.abs(gap);
  }
  return squared ? Math.sqrt(moved) : moved;
}

/**
 * The nearest rows for unrounded z-scores. By the triangle inequality, rounding to bytes changes a
 * distance by no more than it moves the row and the query. So a true neighbour is, in bytes, within
 * twice that amount of the k-th nearest, and only those rows are measured in floating point.
 */
export function* nearestOfScores(
  rows: Float32Array,
  inputs: Float32Array[],
  k: number,
  metric: Metric,
): Generator<Neighbour[]> {
  if (inputs.length === 0) return;
  const width = inputs[0].length;
  const table = { rows: new Uint8Array(rows.length), width, k, metric };
  let mostMoved = 0;
  for (let start = 0, end = width; start < rows.length; start = end, end += width) {
    const moved = roundInto(table.rows.subarray(start, end), rows.subarray(start, end), metric);
    mostMoved = Math.max(mostMoved, moved);
  }
  const queries = inputs.map((scores) => {
    const bytes = new Uint8Array(width);
    const margin = 2 * (mostMoved + roundInto(bytes, scores, metric)) + ROUNDING_ALLOWANCE;
    return { bytes, margin };
  });
  let at = 0;
  for (const among of shortlists(table, queries)) {
    yield nearestRows(rows, inputs[at++], k, metric, among);
  }
}
