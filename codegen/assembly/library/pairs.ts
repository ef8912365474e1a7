// Values derived from two earlier ones. A pair is two u16 indices.

import { fromLog, ONE, signedLog } from './logs';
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
