// Differences and ratios of feature values. A pair is the indices of two values, as u16.

import { log2 } from '../kernels';
import { fromLog, fromLogSat32, fromSignedLog, ONE, signedLog } from './logs';
import { appendValue, valueAt } from './record';

export function appendDifferences(pairs: usize, count: i32): void {
  for (const end = pairs + count * 4; pairs < end; pairs += 4) {
    appendValue(valueAt(load<u16>(pairs)) - valueAt(load<u16>(pairs, 2)));
  }
}

/** For values kept as logarithms: the difference of the numbers, as a signed logarithm. */
export function appendExpandedDifferences(pairs: usize, count: i32, unitExponent: i32): void {
  for (const end = pairs + count * 4; pairs < end; pairs += 4) {
    const left = fromLog(valueAt(load<u16>(pairs)) - unitExponent * ONE);
    const right = fromLog(valueAt(load<u16>(pairs, 2)) - unitExponent * ONE);
    appendValue(signedLog(left - right));
  }
}

/** For values kept as signed logarithms: the difference of the numbers, as a signed logarithm. */
export function appendSignedDifferences(pairs: usize, count: i32): void {
  for (const end = pairs + count * 4; pairs < end; pairs += 4) {
    const left = fromSignedLog(valueAt(load<u16>(pairs)));
    appendValue(signedLog(left - fromSignedLog(valueAt(load<u16>(pairs, 2)))));
  }
}

function operandAt(index: usize, isSignedLog: bool): i64 {
  const code = valueAt(load<u16>(index));
  return isSignedLog ? fromSignedLog(code) : code;
}

/** A ratio saturates at 2^14, and is 0 if either number is 0. */
export function appendRatios(pairs: usize, count: i32, ofSignedLogs: bool): void {
  for (const end = pairs + count * 4; pairs < end; pairs += 4) {
    const left = operandAt(pairs, ofSignedLogs);
    const right = operandAt(pairs + 2, ofSignedLogs);
    const size = left == 0 || right == 0 ? 0 : fromLogSat32(log2(abs(left)) - log2(abs(right)));
    appendValue((left ^ right) < 0 ? -size : size);
  }
}
