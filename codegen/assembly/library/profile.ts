// The wearer profile is a second set of tables in flash, with an entry for each model.

import { tableWord } from '../kernels';

/** The byte offset of each word of an entry. */
const SCALINGS = 0;
export const ENROLLED_COUNT = 4;
export const ENROLLED_ROWS = 8;
export const ENROLLED_ANSWERS = 12;

let present = false;

export function resetWearerProfile(hasProfile: bool): void {
  present = hasProfile;
}

/** Reads a word of the wearer profile, or 0 if there is no profile. */
export function wearerProfileWord(offset: i32): i32 {
  return present ? tableWord(offset) : 0;
}

export function isCalibrated(entry: i32): bool {
  return wearerProfileWord(entry + SCALINGS) != 0;
}

/** The wearer's own scaling table if they have calibrated, and otherwise `scalings`. */
export function calibratedOr(entry: i32, scalings: i32): i32 {
  const own = wearerProfileWord(entry + SCALINGS);
  return own ? own : scalings;
}
