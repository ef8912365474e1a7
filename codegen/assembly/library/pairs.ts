// Values derived from two earlier ones. A pair is two u16 indices.

import { fromLog, signedLog } from './logs';
import { appendValue, valueAt } from './record';

export function appendDifferences(pairs: usize, count: i32): void {
  for (const end = pairs + count * 4; pairs < end; pairs += 4) {
    appendValue(valueAt(load<u16>(pairs)) - valueAt(load<u16>(pairs, 2)));
  }
}

/** For values kept as logarithms: the difference of the numbers, as a signed logarithm. */
export function appendExpandedDifferences(pairs: usize, count: i32): void {
  for (const end = pairs + count * 4; pairs < end; pairs += 4) {
    appendValue(
      signedLog(fromLog(valueAt(load<u16>(pairs))) - fromLog(valueAt(load<u16>(pairs, 2)))),
    );
  }
}
