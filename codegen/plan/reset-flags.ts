// The bits of the argument of a module's `reset`.

/** Record a digest of the signal after each stage. */
export const RESET_TRACE = 1;
/** A wearer profile is present, and the module should read it. */
export const RESET_WEARER_PROFILE = 2;
/** Announce each stage to the board's cost meter. */
export const RESET_METER = 4;
