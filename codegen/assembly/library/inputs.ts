// Scales features to a model's input bytes, and records how unlike the training data they are.

import { quantize, reach } from '../kernels';
import { NOVELTY_AT, SATURATED_AT } from '../settings';
import { RECORD, VALUES } from './record';

const SATURATED = RECORD + SATURATED_AT * 4;
const NOVELTY = RECORD + NOVELTY_AT * 4;

export function beginStatus(): void {
  store<i32>(SATURATED, 0);
  store<i32>(NOVELTY, 0);
}

/** 8,192 inputs lie at most 2^20 from the mean in all, so the Q8 novelty fits 32 bits. */
export function scaleInputs(
  inputs: usize,
  count: i32,
  valueCount: i32,
  scalings: i32,
  usualReach: i32,
): void {
  store<i32>(
    SATURATED,
    load<i32>(SATURATED) + quantize(inputs, count, VALUES, valueCount, scalings),
  );
  store<i32>(NOVELTY, max(load<i32>(NOVELTY), (reach(inputs, count) << 8) / usualReach));
}
