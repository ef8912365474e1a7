// The best split of a node, from histograms. Inputs are the board's bytes, so 256 bins lose nothing.

import type { Random } from '../../support/random.ts';
import { inputByte, type TrainingSet } from '../learner.ts';

const LEVELS = 256;

/** For each input, its byte in every row. */
export function byteColumns({ inputs, rowCount, features }: TrainingSet): Uint8Array[] {
  return features.map((_, input) => {
    const column = new Uint8Array(rowCount);
    for (let row = 0; row < rowCount; row++) {
      column[row] = inputByte(inputs[row * features.length + input]);
    }
    return column;
  });
}

/**
 * The rows that a tree is grown on, side by side. Each adds its amount to one slot: a rating to the
 * only slot, or 1 to its class's. Gini impurity is then a squared error too, and one search serves.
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
  private readonly columns: Uint8Array[];
  private readonly sample: Sample;
  private readonly rules: SplitRules;
  private readonly order: Int32Array;
  private readonly binWeights = new Int32Array(LEVELS);
  private readonly binTotals: Float64Array;
  /** A bit for each bin in use, since most nodes are small and touch few. */
  private readonly occupied = new Int32Array(LEVELS / 32);
  private readonly leftTotals: Float64Array;

  constructor(columns: Uint8Array[], sample: Sample, rules: SplitRules) {
    this.columns = columns;
    this.sample = sample;
    this.rules = rules;
    this.order = Int32Array.from(columns.keys());
    this.binTotals = new Float64Array(LEVELS * sample.slotCount);
    this.leftTotals = new Float64Array(sample.slotCount);
  }

  /** The lower input wins a tie, then the lower threshold. */
  bestSplit(span: Span): Split | undefined {
    const { order } = this;
    const { draw } = this.rules;
    const best = { input: -1, threshold: 0, gain: -Infinity };
    const wanted = draw?.count ?? order.length;
    // The draw goes on past its count while none of its inputs can split the node.
    for (let tried = 0; tried < order.length && (tried < wanted || best.input < 0); tried++) {
      const place = tried + (draw ? draw.random.below(order.length - tried) : 0);
      const input = order[place];
      order[place] = order[tried];
      order[tried] = input;
      this.fillBins(this.columns[input], span);
      this.drainBins(input, span, best);
    }
    if (best.input < 0) return undefined;
    for (const total of span.totals) best.gain -= (total * total) / span.weight;
    return best;
  }

  private fillBins(column: Uint8Array, { start, end }: Span): void {
    const { rows, weights, slots, amounts, slotCount } = this.sample;
    const { binWeights, binTotals, occupied } = this;
    for (let i = start; i < end; i++) {
      const bin = column[rows[i]];
      binWeights[bin] += weights[i];
      binTotals[bin * slotCount + slots[i]] += amounts[i];
      occupied[bin >> 5] |= 1 << bin;
    }
  }

  /** Tries a threshold midway across each gap between bins, and leaves the bins empty. */
  private drainBins(input: number, { weight, totals }: Span, best: Split): void {
    const { binWeights, binTotals, occupied, leftTotals } = this;
    const { slotCount } = this.sample;
    const { minLeaf } = this.rules;
    for (let slot = 0; slot < slotCount; slot++) leftTotals[slot] = 0;
    let leftWeight = 0;
    let previous = 0;
    for (let word = 0; word < LEVELS / 32; word++) {
      for (let bits = occupied[word]; bits !== 0; bits &= (bits - 1) | 0) {
        const bin = 32 * word + 31 - Math.clz32(bits & -bits);
        let leftSquares = 0;
        let rightSquares = 0;
        for (let slot = 0; slot < slotCount; slot++) {
          const left = leftTotals[slot];
          const right = totals[slot] - left;
          leftSquares += left * left;
          rightSquares += right * right;
          leftTotals[slot] = left + binTotals[bin * slotCount + slot];
          binTotals[bin * slotCount + slot] = 0;
        }
        const rightWeight = weight - leftWeight;
        if (leftWeight >= minLeaf && rightWeight >= minLeaf) {
          const gain =
            (leftSquares * rightWeight + rightSquares * leftWeight) / (leftWeight * rightWeight);
          if (gain >= best.gain && (gain > best.gain || input < best.input)) {
            best.input = input;
            best.threshold = (previous + bin) >> 1;
            best.gain = gain;
          }
        }
        leftWeight += binWeights[bin];
        binWeights[bin] = 0;
        previous = bin;
      }
      occupied[word] = 0;
    }
  }
}
