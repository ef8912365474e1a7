// Guesses a recording's subject, session and trials for a draft manifest, which a person then checks.

import { parse } from 'node:path';
import {
  isHousekeeping,
  lasts,
  LEAST_TRIAL_SECONDS,
  withoutOverlaps,
  type Event,
} from './datasets/events.ts';

const BIDS_SUBJECT = /(?<![a-z])sub-[a-z\d]+/i;
const BIDS_SESSION = /(?<![a-z])ses-[a-z\d]+/i;
/** A log's signal files have its name, and the number of a stretch. */
const LOGGED_SIGNAL = /^(.+)-\d+\.bdf$/i;
const NUMBERED_SUBJECT = /(?<![a-z\d])(?:sub(?:j|ject)?|participant|s|p)[-_ ]?\d+/i;
/** A marker such as "task end", which ends a trial and starts none. */
const ENDING = /(?<![a-z])(?:end|stop)$|^(?:end|stop)(?![a-z])/i;

/** `path` runs from the dataset's folder, with forward slashes. */
export function guessSubject(path: string): string {
  const numbered = BIDS_SUBJECT.exec(path) ?? NUMBERED_SUBJECT.exec(path);
  if (numbered) return numbered[0];
  const [outermost, ...rest] = path.split('/');
  return rest.length > 0 ? outermost : parse(path).name.split(/[-_ ]/)[0] || outermost;
}

/** Only where the path says so: by a BIDS `ses-`, or as the signal file of a monitor log. */
export function sessionIn(path: string, amongLogs: boolean): string | undefined {
  return amongLogs ? LOGGED_SIGNAL.exec(path)?.[1] : BIDS_SESSION.exec(path)?.[0];
}

/** An event without a duration lasts until the next, unless it falls within one that has. */
export function guessTrials(events: Event[], seconds: number): Event[] {
  const sorted = events
    .filter((event) => !isHousekeeping(event) && event.start >= 0)
    .sort((a, b) => a.start - b.start || b.end - a.end);
  let coveredUntil = 0;
  const stretches = sorted.flatMap((event, index) => {
    if (lasts(event)) coveredUntil = Math.max(coveredUntil, event.end);
    else if (event.start < coveredUntil || ENDING.test(event.label)) return [];
    const end = lasts(event) ? event.end : (sorted[index + 1]?.start ?? seconds);
    return [{ ...event, end: Math.min(end, seconds) }];
  });
  return withoutOverlaps(stretches.filter(({ start, end }) => end - start >= LEAST_TRIAL_SECONDS))
    .kept;
}
