// Quantizes a linear model, as an integer network of two dense layers.

import type { LayerPlan, NetworkPlan } from '../../../../codegen/plan/models.ts';
import { RATING_ONE } from '../../../pipeline/encoding.ts';
import { INPUT_LEVELS_PER_UNIT, INPUT_STEP, LARGEST_INPUT } from '../../learner.ts';
import {
  denseLayer,
  GAIN_ONE,
  type IntegerUnit,
  quantizeUnit,
  weightStep,
} from './integer-units.ts';
import { sumOfMagnitudes } from '../../vectors.ts';
import { NEVER, outputSpans } from './outputs.ts';

/** Half of the 16-bit range, since rounding a weight to the nearest level can double it. */
const LEVELS = 16_000;

/** The most rows or columns that the `convolve` kernel takes. */
const MAX_MAP_SIDE = 128;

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

/**
 * The same, with each z-score first limited to ±`clip`. A layer clamps its outputs, so a 1 × 1
 * convolution with a weight of 1 does that. The inputs fill the rows of its map, and zeros the rest.
 */
export function clippedAffinePlan(
  weights: Float64Array[],
  biases: number[],
  classCounts: number[],
  clip: number,
): NetworkPlan {
  const inputCount = weights[0].length;
  const height = Math.ceil(inputCount / MAX_MAP_SIDE);
  const width = Math.ceil(inputCount / height);
  const cells = Int16Array.from({ length: height * width }, (_, at) => (at < inputCount ? at : -1));
  const padded = weights.map((row) => Float64Array.from(cells, (input) => row[input] ?? 0));
  const identity = { weights: Int8Array.of(1), bias: 0, gain: GAIN_ONE };
  const limit = clip * INPUT_LEVELS_PER_UNIT;
  const clipping: LayerPlan = {
    ...denseLayer([identity], -limit, limit),
    kind: 'convolution',
    kernelHeight: 1,
    kernelWidth: 1,
  };
  const { layers } = affinePlan(padded, biases, classCounts);
  return { kind: 'network', height, width, cells, layers: [clipping, ...layers] };
}

function coarseAndFine(weights: Float64Array, outputStep: number): IntegerUnit[] {
  const coarse = quantizeUnit(weights, 0, INPUT_STEP, outputStep);
  const step = weightStep(coarse, INPUT_STEP, outputStep);
  const remainders = weights.map((weight, input) => weight - coarse.weights[input] * step);
  return [coarse, quantizeUnit(remainders, 0, INPUT_STEP, outputStep)];
}
