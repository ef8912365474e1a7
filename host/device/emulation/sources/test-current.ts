// What an ADS1299 makes of its alternating lead-off current: a square wave, after its digital filter.

/** The step response of the sinc³ filter, which settles in three periods of the output. */
function stepResponse(periods: number): number {
  const cube = (from: number): number => Math.max(0, periods - from) ** 3;
  return periods >= 3 ? 1 : (cube(0) - 3 * cube(1) + 3 * cube(2)) / 6;
}

/**
 * The current that a conversion at `nanos` sees, from −1 to 1. It changes direction every
 * `halfCycleNanos`, which must be at least three of the converter's periods.
 */
export function filteredSquare(nanos: number, halfCycleNanos: number, periodNanos: number): number {
  const direction = Math.floor(nanos / halfCycleNanos) % 2 === 0 ? 1 : -1;
  return direction * (2 * stepResponse((nanos % halfCycleNanos) / periodNanos) - 1);
}
