// Turns the sums of support vector machines into decisions, and the decisions into a class.

import { bestClass } from './decisions';
import { clear, WORK } from './memory';

/** The size of a machine's four i32: its shift, its bias, and the two classes it chooses from. */
const MACHINE_BYTES = 16;

export function decide(decisions: usize, sums: usize, machines: usize, count: i32): void {
  for (let i = 0; i < count; i++, machines += MACHINE_BYTES) {
    const decision = (load<i64>(sums + i * 8) >> i64(load<i32>(machines))) + load<i32>(machines, 4);
    store<i32>(decisions + i * 4, i32(max(min(decision, i64(i32.MAX_VALUE)), i64(i32.MIN_VALUE))));
  }
}

/** Returns the class with the most votes from `count` machines, starting at machine `first`. */
export function electClass(
  decisions: usize,
  machines: usize,
  first: i32,
  count: i32,
  classCount: i32,
): i32 {
  clear(WORK, classCount * 4);
  for (let i = first; i < first + count; i++) {
    const side = load<i32>(decisions + i * 4) > 0 ? 8 : 12;
    const votes = WORK + load<i32>(machines + i * MACHINE_BYTES + side) * 4;
    store<i32>(votes, load<i32>(votes) + 1);
  }
  return bestClass(WORK, classCount);
}
