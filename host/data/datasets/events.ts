// Timed events, from annotations or BIDS tables, and the choice of those that become trials.

import type { Ratings } from './dataset.ts';

/** Something that happened during a recording. An instant ends as it starts. */
export interface Event {
  start: number;
  end: number;
  /** Empty where there is none. */
  label: string;
  ratings: Ratings;
}

/** Shorter stretches are not made into trials. */
export const LEAST_TRIAL_SECONDS = 1;
/** Up to this long, an event is an instant: some formats give a marker a sample or two. */
const LONGEST_INSTANT_SECONDS = 0.1;
/** Onsets and durations are rounded separately, so neighbours may overlap by this much. */
const ROUNDING_SECONDS = 0.05;

export const lasts = ({ start, end }: Event): boolean => end - start > LONGEST_INSTANT_SECONDS;
export const isBaseline = ({ label }: Event): boolean => /^baseline$/i.test(label);

/** Markers about the recording itself, from recorders, EEGLAB and MNE. */
export function isHousekeeping({ label }: Event): boolean {
  return /^(?:# |bad_|(?:bad |edge )?boundary$|new segment|recording (?:starts|ends)$)/i.test(
    label,
  );
}

/**
 * Chooses events that do not overlap, in order. An event that contains several others is dropped;
 * otherwise the earlier of two is kept.
 */
export function withoutOverlaps<E extends Event>(events: E[]): { kept: E[]; dropped: E[] } {
  const sorted = events.toSorted((a, b) => a.start - b.start || b.end - a.end);
  const kept: E[] = [];
  const dropped: E[] = [];
  sorted.forEach((event, index) => {
    const next = sorted.slice(index + 1, index + 3);
    const isBlock = next.length === 2 && next.every(({ end }) => end <= event.end);
    const last = kept.at(-1);
    if (isBlock || (last && last.end > event.start + ROUNDING_SECONDS)) {
      dropped.push(event);
      return;
    }
    if (last) last.end = Math.min(last.end, event.start);
    kept.push({ ...event });
  });
  return { kept, dropped };
}
