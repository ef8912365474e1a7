// A brute-force neighbour search in a table of bytes, for a batch of queries at a time. Unlike a
// search tree, it takes the same time on any data.

import type { Metric } from '../../../reference/neighbours.ts';
import type { JobDefinition } from '../../../support/threads/job.ts';
import { PAGE_BYTES } from '../../../support/wat.ts';
import { overlapsOn, TILE } from './kernel.ts';

export const BATCH_QUERIES = 16;

export interface Table {
  rows: Uint8Array;
  width: number;
  k: number;
  metric: Metric;
}

export interface Query {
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
