// Exact nearest neighbours of many queries at once: the same rows as `nearestRows`, ties included.
// It scans a table of bytes by brute force. Unlike a search tree, that takes the same time on any
// data.

import { type Metric, nearestRows, type Neighbour } from '../../../reference/neighbours.ts';
import { Job, type JobDefinition } from '../../../support/threads/job.ts';
import { PAGE_BYTES } from '../../../support/wat.ts';
import { overlapsOn, TILE } from './kernel.ts';
import { INPUT_LEVELS_PER_UNIT, inputByte } from '../../learner.ts';

const BATCH_QUERIES = 16;

interface Table {
  rows: Uint8Array;
  width: number;
  k: number;
  metric: Metric;
}

interface Query {
  bytes: Uint8Array;
  /** If given, the result is every row within this distance beyond the k-th nearest, not just k. */
  margin?: number;
}

function roundUp(count: number, step: number): number {
  return Math.ceil(count / step) * step;
}

function overlapWithItself(bytes: Uint8Array, metric: Metric): number {
  let sum = 0;
  if (metric === 'manhattan') for (let i = 0; i < bytes.length; i++) sum += bytes[i];
  else for (let i = 0; i < bytes.length; i++) sum += bytes[i] * bytes[i];
  return sum;
}

/** Turns a query's overlaps into its distances, and gives the k nearest. The lower row wins a tie. */
function rank(line: Int32Array, ofRows: Int32Array, ofQuery: number, k: number): number[] {
  const nearest: number[] = [];
  let toBeat = 2 ** 31 - 1;
  for (let row = 0; row < ofRows.length; row++) {
    const distance = (ofRows[row] + ofQuery - 2 * line[row]) | 0;
    line[row] = distance;
    if (distance >= toBeat) continue;
    let place = Math.min(nearest.length, k - 1);
    for (; place > 0 && line[nearest[place - 1]] > distance; place--) {
      nearest[place] = nearest[place - 1];
    }
    nearest[place] = row;
    if (nearest.length === k) toBeat = line[nearest[k - 1]];
  }
  return nearest;
}

function within(distances: Int32Array, limit: number): number[] {
  const rows = [];
  for (let row = 0; row < distances.length; row++) if (distances[row] <= limit) rows.push(row);
  return rows;
}

/** For each of up to BATCH_QUERIES queries, the indices of its nearest rows, in ascending order. */
export const SHORTLIST: JobDefinition<Table, Query[], Int32Array[]> = {
  name: 'shortlist',
  start({ rows, width, k, metric }) {
    const rowCount = rows.length / width;
    const [pitch, lineLength] = [roundUp(width, TILE.columns), roundUp(rowCount, TILE.rows)];
    const queriesAt = lineLength * pitch;
    const linesAt = queriesAt + BATCH_QUERIES * pitch;
    const lineBytes = lineLength * Int32Array.BYTES_PER_ELEMENT;
    const initial = Math.ceil((linesAt + BATCH_QUERIES * lineBytes) / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial });
    const overlaps = overlapsOn(memory)[metric];
    const heap = new Uint8Array(memory.buffer);
    const ofRows = new Int32Array(rowCount).map((_, row) => {
      const bytes = rows.subarray(row * width, (row + 1) * width);
      heap.set(bytes, row * pitch);
      return overlapWithItself(bytes, metric);
    });
    return (queries) => {
      queries.forEach(({ bytes }, at) => heap.set(bytes, queriesAt + at * pitch));
      overlaps(linesAt, 0, lineLength, queriesAt, roundUp(queries.length, TILE.queries), pitch);
      return queries.map(({ bytes, margin }, at) => {
        const line = new Int32Array(memory.buffer, linesAt + at * lineBytes, rowCount);
        const nearest = rank(line, ofRows, overlapWithItself(bytes, metric), k);
        if (margin === undefined) return Int32Array.from(nearest).sort();
        const kth = line[nearest[nearest.length - 1]];
        const limit = metric === 'manhattan' ? kth + margin : (Math.sqrt(kth) + margin) ** 2;
        return Int32Array.from(within(line, limit));
      });
    };
  },
};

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
