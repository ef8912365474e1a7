// The best split of a node, from histograms. Inputs are the board's bytes, so 256 bins lose nothing.

import type { Random } from '../../../support/random.ts';
import type { Columns } from './columns.ts';
import { LAYOUT, RECORD_BYTES } from './split-kernel.ts';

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

export class Splitter {
  private readonly order: Int32Array;

  constructor(
    private readonly columns: Columns,
    private readonly sample: Sample,
    private readonly rules: SplitRules,
  ) {
    this.order = Int32Array.from(columns.bytes.keys());
  }

  /** The lower input wins a tie, then the lower threshold. */
  bestSplit(span: Span): Split | undefined {
    const { order } = this;
    const { bytes, search, memory, recordsAt } = this.columns;
    const { draw, minLeaf } = this.rules;
    const slotBytes = span.totals.byteLength;
    const recordsEnd = this.writeRecords(span);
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
  }

  /** Writes the node's rows to the kernel's memory, and returns the address after the last. */
  private writeRecords({ start, end, totals }: Span): number {
    const { rows, weights, slots, amounts } = this.sample;
    const { memory } = this.columns;
    totals.forEach((total, slot) => memory.setFloat64(LAYOUT.nodeTotals + 8 * slot, total, true));
    let at = this.columns.recordsAt;
    for (let i = start; i < end; i++, at += RECORD_BYTES) {
      memory.setInt32(at, rows[i], true);
      memory.setInt32(at + 4, 8 * slots[i], true);
      memory.setFloat64(at + 8, weights[i], true);
      memory.setFloat64(at + 16, amounts[i], true);
    }
    return at;
  }
}
