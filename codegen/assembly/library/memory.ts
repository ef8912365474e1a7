// Scratch memory that the stages share, each sized for the stage that needs most.

import { HELD_BYTES, WORK_AND_PART_BYTES } from '../settings';

/** Free for any stage, and worthless once that stage returns. The current part lies at its end. */
export const WORK = memory.data(WORK_AND_PART_BYTES, 8);

/**
 * What a decomposition keeps from one of its parts to the next, which measures leave alone. Between
 * steps it holds the input.
 */
export const HELD = memory.data(HELD_BYTES, 8);

export function clear(address: usize, bytes: i32): void {
  for (const end = address + bytes; address < end; address += 4) store<i32>(address, 0);
}
