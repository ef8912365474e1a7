// The best split of a node, from histograms. Inputs are the board's bytes, so 256 bins lose nothing.

import { PAGE_BYTES } from '../../../support/wat.ts';
import { inputByte, type TrainingSet, classCountsOf } from '../../learner.ts';
import {
  fixedBytes,
  LAYOUT,
  RECORD_BYTES,
  type SplitKernel,
  splitKernelOn,
} from './split-kernel.ts';
import type { Random } from '../../../support/random.ts';

export type Table = Pick<TrainingSet, 'inputs' | 'rowCount' | 'features' | 'targets'>;

/** The training inputs as columns of bytes, in the WebAssembly memory of the split kernel. */
export interface Columns {
  /** For each input, its byte in every row. */
  bytes: Uint8Array[];
  search: SplitKernel;
  memory: DataView;
  /** The address of space for the records of one node, which may hold every row. */
  recordsAt: number;
}

/** Rows are transposed in blocks of this many, so that source and target stay in the CPU cache. */
const BLOCK_ROWS = 64;

export function byteColumns({ inputs, rowCount, features, targets }: Table): Columns {
  const width = features.length;
  const recordsAt = fixedBytes(Math.max(1, ...classCountsOf(targets)));
  const columnsAt = recordsAt + rowCount * RECORD_BYTES;
  const initial = Math.ceil((columnsAt + rowCount * width) / PAGE_BYTES);
  const memory = new WebAssembly.Memory({ initial });
  const bytes = features.map(
    (_, input) => new Uint8Array(memory.buffer, columnsAt + input * rowCount, rowCount),
  );
  for (let first = 0; first < rowCount; first += BLOCK_ROWS) {
    const end = Math.min(first + BLOCK_ROWS, rowCount);
    for (let input = 0; input < width; input++) {
      const column = bytes[input];
      for (let row = first; row < end; row++) column[row] = inputByte(inputs[row * width + input]);
    }
  }
  const { search } = splitKernelOn(memory);
  return { bytes, search, memory: new DataView(memory.buffer), recordsAt };
}

/**
 * The rows that a tree is grown on, as parallel arrays. Each row adds its amount to one slot: its
 * rating to the only slot, or 1 to the slot of its class. Gini impurity is then a squared error
 * too, so one search serves both.
 */
export interface Sample {
  rows: Int32Array;
  /** How many times each was drawn. */
  weights: Int32Array;
  slots: Int32Array;
  /** Already multiplied by the weight. */
  amounts: Float64Array;
  slotCount: number;
}

/** A stretch of a sample, with its sums. */
export interface Span {
  start: number;
  end: number;
  weight: number;
  totals: Float64Array;
}

export interface Split {
  input: number;
  /** A byte at or below it goes left. */
  threshold: number;
  /** The fall in squared error. */
  gain: number;
}

export interface SplitRules {
  minLeaf: number;
  /** Without it, every input is tried at every node. */
  draw?: { count: number; random: Random };
}

/** Finds the best split of any span. The lower input wins a tie, then the lower threshold. */
export function splitterOf(
  columns: Columns,
  sample: Sample,
  { draw, minLeaf }: SplitRules,
): (span: Span) => Split | undefined {
  const { bytes, search, memory, recordsAt } = columns;
  const order = Int32Array.from(bytes.keys());
  return (span) => {
    const slotBytes = span.totals.byteLength;
    const recordsEnd = writeRecords(columns, sample, span);
    const best = { input: -1, threshold: 0, gain: -Infinity };
    const wanted = draw?.count ?? order.length;
    // More inputs than `wanted` are drawn if none so far can split the node.
    for (let tried = 0; tried < order.length && (tried < wanted || best.input < 0); tried++) {
      const place = tried + (draw ? draw.random.below(order.length - tried) : 0);
      const input = order[place];
      order[place] = order[tried];
      order[tried] = input;
      const column = bytes[input].byteOffset;
      const gain = search(column, recordsAt, recordsEnd, slotBytes, span.weight, minLeaf);
      if (gain > best.gain || (gain === best.gain && input < best.input)) {
        best.input = input;
        best.threshold = memory.getUint8(LAYOUT.threshold);
        best.gain = gain;
      }
    }
    if (best.input < 0) return undefined;
    for (const total of span.totals) best.gain -= (total * total) / span.weight;
    return best;
  };
}

/** Writes the node's rows to the kernel's memory, and returns the address after the last. */
function writeRecords({ memory, recordsAt }: Columns, sample: Sample, span: Span): number {
  const { rows, weights, slots, amounts } = sample;
  const { start, end, totals } = span;
  totals.forEach((total, slot) => memory.setFloat64(LAYOUT.nodeTotals + 8 * slot, total, true));
  let at = recordsAt;
  for (let i = start; i < end; i++, at += RECORD_BYTES) {
    memory.setInt32(at, rows[i], true);
    memory.setInt32(at + 4, 8 * slots[i], true);
    memory.setFloat64(at + 8, weights[i], true);
    memory.setFloat64(at + 16, amounts[i], true);
  }
  return at;
}
