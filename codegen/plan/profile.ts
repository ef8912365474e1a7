// Where a module finds the wearer profile. docs/internals/wearer-profile.md gives the format.

/** Table offsets from here up address the profile, not the model's own tables. */
export const PROFILE_BASE = 0x40000000;
export const PROFILE_HEADER_WORDS = 4;

/** A head's entry: where its scalings are, its enrolled rows' count and place, and their answers. */
export const PROFILE_ENTRY_WORDS = 4;

/** The bits of the argument of a module's `reset`. */
export const RESET_TRACE = 1;
export const RESET_PROFILE = 2;

export function profileEntryOf(head: number): number {
  return PROFILE_BASE + 4 * (PROFILE_HEADER_WORDS + head * PROFILE_ENTRY_WORDS);
}
