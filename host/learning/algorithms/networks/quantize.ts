// Quantizes a trained network to 8-bit weights and 16-bit activations.

import type { LayerPlan, NetworkPlan } from '../../../../codegen/plan/models.ts';
import { RATING_ONE } from '../../../pipeline/encoding.ts';
import { INPUT_STEP } from '../../learner.ts';
import { type SizedLayer, sizeLayers } from './architecture.ts';
import {
  denseLayer,
  HALF_ACCUMULATOR,
  LARGEST_VALUE,
  LARGEST_WEIGHT,
  LOWEST_VALUE,
  quantizeUnit,
  roundWeights,
} from './integer-units.ts';
import { largestMagnitude, sumOfMagnitudes } from '../../vectors.ts';
import { outputSpans } from './outputs.ts';
import type { TrainedNetwork } from './network.ts';

/** A new wearer can drive a unit well past its training range. Saturation begins at this multiple. */
const HEADROOM = 4;

interface Unit {
  weights: Float64Array;
  bias: number;
}

/**
 * Each unit has its own scale for its 8-bit weights, and each hidden layer has one scale for its
 * 16-bit outputs. A layer's highest output level is lowered until no sum in the next layer can
 * exceed 2^30, which leaves as much again for the bias. The first layer's sums cannot overflow: its
 * inputs are bytes, there are at most 32,767, and a unit reads each once.
 */
export function quantizeNetwork(trained: TrainedNetwork): NetworkPlan {
  const { height, width, cells } = trained.architecture;
  const sized = sizeLayers(trained.architecture);
  const units = sized.map((layer, index) => unitsOf(layer, trained.parameters[index]));
  let inputStep = INPUT_STEP;

  const layers = sized.map(({ layer, rectified }, index): LayerPlan => {
    if (layer.kind === 'maxPool') return layer;
    const range = trained.ranges[index];
    const readers = units.slice(index + 1).find(({ length }) => length > 0) ?? [];
    const high = Math.min(LARGEST_VALUE, ...readers.map(highestSafeInput));
    const steps = rectified
      ? units[index].map(() => stepFor(range, high))
      : outputSteps(range, trained.classCounts);
    const plan = denseLayer(
      units[index].map(({ weights, bias }, unit) =>
        quantizeUnit(weights, bias, inputStep, steps[unit]),
      ),
      rectified ? 0 : LOWEST_VALUE,
      high,
    );
    inputStep = steps[0];
    if (layer.kind === 'dense') return plan;
    return { ...plan, kind: layer.kind, kernelHeight: layer.kernel, kernelWidth: layer.kernel };
  });
  return { kind: 'network', height, width, cells, layers };
}

function unitsOf({ fanIn, output: { depth } }: SizedLayer, parameters: Float32Array): Unit[] {
  return Array.from({ length: fanIn ? depth : 0 }, (_, unit) => {
    const weights = new Float64Array(fanIn);
    for (let input = 0; input < fanIn; input++) weights[input] = parameters[input * depth + unit];
    return { weights, bias: parameters[fanIn * depth + unit] };
  });
}

/**
 * The highest input level at which the unit's sum cannot overflow. It assumes the finest rounding
 * of the weights, so the integer weights that are finally used are no larger.
 */
function highestSafeInput({ weights }: Unit): number {
  const levels = roundWeights(weights, largestMagnitude(weights) / LARGEST_WEIGHT);
  return Math.floor(HALF_ACCUMULATOR / sumOfMagnitudes(levels));
}

function stepFor(ranges: Float64Array, high: number): number {
  return (HEADROOM * (largestMagnitude(ranges) || 1)) / high;
}

/** The class scores of one target are compared with each other, so they share a step. */
function outputSteps(ranges: Float64Array, classCounts: number[]): number[] {
  return outputSpans(classCounts).flatMap(({ start, end, isRating }) =>
    new Array<number>(end - start).fill(
      isRating ? 1 / RATING_ONE : stepFor(ranges.subarray(start, end), LARGEST_VALUE),
    ),
  );
}
