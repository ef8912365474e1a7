// Converts between physical units and the integers that a generated module works in.

import type { Encoding, Plan, ValuePlan } from '../../codegen/plan/plan.ts';
import { clamp } from '../reference/integer/arithmetic.ts';
import { MAX_COUNT, MIN_COUNT } from '../reference/samples.ts';

/** An input count is 1/32 µV, so 24 bits span ±262 mV: more than an ADS1299 at gain 24. */
export const COUNT_EXPONENT = -5;

/** Feature values are Q16. */
export const VALUE_ONE = 2 ** 16;

/** Predicted ratings are Q14, on a scale of 0 to 1. */
export const RATING_ONE = 2 ** 14;

/** Novelty is Q8. */
export const NOVELTY_ONE = 2 ** 8;

/** The lowest base-2 logarithm that a module outputs. It also stands for a value of zero. */
export const LOG_FLOOR = -20;

/** Microvolts as an ADC would deliver them: rounded, and clipped to 24 bits. */
export function toCounts(plan: Plan, microvolts: Float64Array[]): Int32Array[] {
  const scale = 2 ** -plan.countExponent;
  return microvolts.map((samples) => {
    const counts = new Int32Array(samples.length);
    for (let i = 0; i < counts.length; i++) {
      counts[i] = clamp(Math.round(samples[i] * scale), MIN_COUNT, MAX_COUNT);
    }
    return counts;
  });
}

/** Microvolts in the units of filtered samples, which have four more fraction bits than counts. */
export function toHistoryUnits(microvolts: number): number {
  return Math.round(microvolts * 2 ** (4 - COUNT_EXPONENT));
}

/** A physical value as a module would hold it, but unrounded. */
export function encodeValue(physical: number, { encoding, unitExponent }: ValuePlan): number {
  const value = physical / 2 ** unitExponent;
  switch (encoding) {
    case 'linear':
      return value * VALUE_ONE;
    case 'log':
      return Math.max(Math.log2(value), LOG_FLOOR) * VALUE_ONE;
    case 'signedLog':
      return Math.sign(value) * Math.log2(1 + Math.abs(value)) * VALUE_ONE;
  }
}

export function decodeValue(code: number, { encoding, unitExponent }: ValuePlan): number {
  return expand(code / VALUE_ONE, encoding) * 2 ** unitExponent;
}

function expand(value: number, encoding: Encoding): number {
  switch (encoding) {
    case 'linear':
      return value;
    case 'log':
      return value <= LOG_FLOOR ? 0 : 2 ** value;
    case 'signedLog':
      return Math.sign(value) * (2 ** Math.abs(value) - 1);
  }
}
