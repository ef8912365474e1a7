// Quantizes a linear model, as an integer network of two dense layers.

import type { NetworkPlan } from '../../../../codegen/plan/models.ts';
import { RATING_ONE } from '../../../pipeline/encoding.ts';
import { INPUT_STEP, LARGEST_INPUT } from '../../learner.ts';
import { denseLayer, type IntegerUnit, quantizeUnit, weightStep } from './integer-units.ts';
import { sumOfMagnitudes } from '../../vectors.ts';
import { NEVER, outputSpans } from './outputs.ts';

/** Half of the 16-bit range, since rounding a weight to the nearest level can double it. */
const LEVELS = 16_000;

/**
 * The integer form of `weights[output] · zScores + biases[output]`. Outputs come target by target;
 * a class count of 0 is a rating. A class whose bias is -Infinity never wins.
 *
 * Correlated inputs give large weights that nearly cancel, which 8 bits cannot hold. So the first
 * layer has two units an output, one for the rounded weights and one for what rounding left over,
 * and the second adds them. The first layer's scale covers every possible input, so no class score
 * saturates; its 32,767 inputs at most, of 8 by 8 bits, sum to less than 2^30.
 */
export function affinePlan(
  weights: Float64Array[],
  biases: number[],
  classCounts: number[],
): NetworkPlan {
  const bounds = weights.map((row, output) =>
    biases[output] === NEVER ? 0 : LARGEST_INPUT * sumOfMagnitudes(row) + Math.abs(biases[output]),
  );
  const parts: IntegerUnit[] = [];
  const totals: IntegerUnit[] = [];
  for (const { start, end, isRating } of outputSpans(classCounts)) {
    const step = (Math.max(...bounds.slice(start, end)) || 1) / LEVELS;
    for (let output = start; output < end; output++) {
      const row = biases[output] === NEVER ? weights[output].map(() => 0) : weights[output];
      parts.push(...coarseAndFine(row, step));
      const pair = new Float64Array(2 * weights.length).fill(1, 2 * output, 2 * output + 2);
      totals.push(quantizeUnit(pair, biases[output], step, isRating ? 1 / RATING_ONE : step));
    }
  }
  return {
    kind: 'network',
    height: 1,
    width: 1,
    cells: Int16Array.from(weights[0].keys()),
    layers: [denseLayer(parts), denseLayer(totals)],
  };
}

function coarseAndFine(weights: Float64Array, outputStep: number): IntegerUnit[] {
  const coarse = quantizeUnit(weights, 0, INPUT_STEP, outputStep);
  const step = weightStep(coarse, INPUT_STEP, outputStep);
  const remainders = weights.map((weight, input) => weight - coarse.weights[input] * step);
  return [coarse, quantizeUnit(remainders, 0, INPUT_STEP, outputStep)];
}
