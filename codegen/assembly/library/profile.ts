// The wearer's profile is a second set of tables in flash, with an entry for each model.

import { tableWord } from '../kernels';

/** The words of an entry, by their offsets. */
export const SCALINGS = 0;
export const ENROLLED_COUNT = 4;
export const ENROLLED_ROWS = 8;
export const ENROLLED_ANSWERS = 12;

let present = false;

export function resetProfile(hasProfile: bool): void {
  present = hasProfile;
}

/** Without a profile, every word is 0. */
export function profileWord(offset: i32): i32 {
  return present ? tableWord(offset) : 0;
}

/** The wearer's scaling table, if they have calibrated. */
export function calibratedOr(entry: i32, scalings: i32): i32 {
  const own = profileWord(entry + SCALINGS);
  return own ? own : scalings;
}
