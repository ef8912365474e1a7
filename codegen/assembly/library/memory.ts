// Scratch memory that the stages share, each sized for the stage that needs most.

import { HELD_BYTES, WORK_BYTES } from '../settings';

/** Free for any stage, and worthless once that stage returns. */
export const WORK = memory.data(WORK_BYTES, 8);

/** What a decomposition keeps from one of its parts to the next. Measures leave it alone. */
export const HELD = memory.data(HELD_BYTES, 8);

export function clear(address: usize, bytes: i32): void {
  for (const end = address + bytes; address < end; address += 4) store<i32>(address, 0);
}
