// Quantizes the units of a layer to 8-bit weights, a bias and a gain. A unit is one output of a
// layer, and a step is the real value of one integer level.

import type { LayerPlan } from '../../../../codegen/plan/models.ts';
import { NEVER } from './outputs.ts';
import { largestMagnitude } from '../../vectors.ts';

export const LARGEST_WEIGHT = 127;
export const LARGEST_VALUE = 32767;
export const LOWEST_VALUE = -32768;

/** A sum of products and a bias may each be this large, so together they fit 32 bits. */
export const HALF_ACCUMULATOR = 2 ** 30 - 1;

export const GAIN_ONE = 2 ** 24;
const LARGEST_GAIN = 2 ** 31 - 1;

export interface IntegerUnit {
  weights: Int8Array;
  bias: number;
  gain: number;
}

export function roundWeights(weights: Float64Array, step: number): Int8Array {
  return Int8Array.from(weights, (weight) => (step ? Math.round(weight / step) : 0));
}

/** The most precise integer form of `weights · input + bias`, for these input and output steps. */
export function quantizeUnit(
  weights: Float64Array,
  bias: number,
  inputStep: number,
  outputStep: number,
): IntegerUnit {
  if (bias === NEVER) {
    return { weights: new Int8Array(weights.length), bias: LOWEST_VALUE, gain: GAIN_ONE };
  }
  const finestSumStep = Math.max(
    (largestMagnitude(weights) / LARGEST_WEIGHT) * inputStep,
    Math.abs(bias) / HALF_ACCUMULATOR,
  );
  // The gain is rounded first and the step derived from it, so rounding the gain adds no error.
  const gain = Math.max(Math.ceil((finestSumStep / outputStep) * GAIN_ONE), 1);
  const sumStep = (gain / GAIN_ONE) * outputStep;
  return {
    weights: roundWeights(weights, sumStep / inputStep),
    bias: Math.round(bias / sumStep),
    // At the largest gain a sum of 256 already saturates the output.
    gain: Math.min(gain, LARGEST_GAIN),
  };
}

export function denseLayer(
  units: IntegerUnit[],
  low = LOWEST_VALUE,
  high = LARGEST_VALUE,
): Extract<LayerPlan, { kind: 'dense' }> {
  const inputCount = units[0].weights.length;
  const weights = new Int8Array(units.length * inputCount);
  units.forEach((unit, index) => weights.set(unit.weights, index * inputCount));
  return {
    kind: 'dense',
    weights,
    biases: Int32Array.from(units, ({ bias }) => bias),
    gains: Int32Array.from(units, ({ gain }) => gain),
    low,
    high,
  };
}

/** The real weight that one level of a unit's integer weights stands for. */
export function weightStep({ gain }: IntegerUnit, inputStep: number, outputStep: number): number {
  return ((gain / GAIN_ONE) * outputStep) / inputStep;
}
