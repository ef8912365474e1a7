// Where a module finds the wearer profile. docs/internals/wearer-profile.md gives the format.

/** Table offsets from here up address the wearer profile, not the model's own tables. */
export const WEARER_PROFILE_BASE = 0x40000000;
export const WEARER_PROFILE_HEADER_WORDS = 4;

/** One entry a head: its scalings' offset, the enrolled rows' count and offset, their answers'. */
export const WEARER_PROFILE_ENTRY_WORDS = 4;

export function wearerProfileEntryOf(head: number): number {
  const word = WEARER_PROFILE_HEADER_WORDS + head * WEARER_PROFILE_ENTRY_WORDS;
  return WEARER_PROFILE_BASE + 4 * word;
}
