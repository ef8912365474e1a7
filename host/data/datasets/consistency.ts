// Checks a dataset's rows against each other: spelling, repeats, rates and overlaps.

import { resolve } from 'node:path';
import { InputError } from '../../support/errors.ts';
import { groupBy } from '../../support/group-by.ts';
import type { Reporter } from '../../support/reporter.ts';
import { quoted } from '../../support/text/hints.ts';
import type { Dataset, Segment, Trial } from './dataset.ts';

const startOf = (segment: Segment): number => segment.startSeconds ?? 0;
const endOf = (segment: Segment): number => segment.endSeconds ?? Infinity;
const trialKey = ({ subject, trial }: Segment): string => JSON.stringify([subject, trial]);

/** Otherwise "Rest" and "rest" are two classes, and "s01" and "S01" one person in two folds. */
function unifyCase(rows: Trial[], field: 'subject' | 'label', reporter: Reporter): void {
  const spellings = new Map<string, string>();
  const reported = new Set<string>();
  for (const row of rows) {
    const text = row[field];
    if (text === undefined) continue;
    const first = spellings.get(text.toLowerCase()) ?? text;
    spellings.set(text.toLowerCase(), first);
    row[field] = first;
    if (first === text || reported.has(text)) continue;
    reported.add(text);
    reporter.warn(`${row.origin}: took the ${field} ${quoted(text)} to be ${quoted(first)}.`);
  }
}

function refuseRepeats(segments: Segment[], key: (segment: Segment) => string, what: string): void {
  const seen = new Map<string, Segment>();
  for (const segment of segments) {
    const earlier = seen.get(key(segment));
    if (earlier) {
      throw new InputError(
        `${segment.origin} repeats the ${what} of ${earlier.origin}. Remove or correct one row.`,
      );
    }
    seen.set(key(segment), segment);
  }
}

/** A file has one rate, so a row that gives it gives it for all of that file's rows. */
function shareRate(rowsOfFile: Segment[]): void {
  const first = rowsOfFile.find(({ sampleRate }) => sampleRate !== undefined);
  if (!first) return;
  for (const row of rowsOfFile) {
    row.sampleRate ??= first.sampleRate;
    if (row.sampleRate === first.sampleRate) continue;
    throw new InputError(
      `${row.origin} gives ${row.file} a rate of ${row.sampleRate} Hz, but ${first.origin} ` +
        `gives ${first.sampleRate} Hz. Correct one.`,
    );
  }
}

/** Samples in two trials would be both trained on and scored, whatever the split. */
function checkOverlaps(rowsOfFile: Segment[], trials: Set<Segment>, reporter: Reporter): void {
  // Of the rows so far, the trial and the baseline that end last.
  let trial: Segment | undefined;
  let baseline: Segment | undefined;
  for (const row of rowsOfFile.toSorted((a, b) => startOf(a) - startOf(b))) {
    const overlapping = (other?: Segment): Segment | undefined =>
      other && endOf(other) > startOf(row) ? other : undefined;
    const scored = trials.has(row);
    const rival = scored && overlapping(trial);
    if (rival) {
      throw new InputError(
        `${row.origin} and ${rival.origin} score the same samples of ${row.file}. ` +
          'Give them a start and an end that do not overlap.',
      );
    }
    const other = overlapping(scored ? baseline : trial);
    if (other) {
      reporter.warn(
        `${row.origin} overlaps ${other.origin}: a baseline that shares samples with a trial ` +
          'makes the calibrated scores look better than they are.',
      );
    }
    if (scored) trial = row;
    else if (!baseline || endOf(row) > endOf(baseline)) baseline = row;
  }
}

/** Changes the rows in place, to unify their spelling and share their rates. */
export function reconcile({ trials, baselines }: Dataset, reporter: Reporter): void {
  const segments = [...trials, ...baselines];
  unifyCase(segments, 'subject', reporter);
  unifyCase(trials, 'label', reporter);
  refuseRepeats(trials, trialKey, 'subject and trial');
  const spanKey = (row: Segment): string => trialKey(row) + [row.file, startOf(row), endOf(row)];
  refuseRepeats(baselines, spanKey, 'baseline');

  const scored = new Set<Segment>(trials);
  const wholeFiles = segments.filter(({ stored }) => !stored);
  for (const rowsOfFile of groupBy(wholeFiles, ({ file }) => resolve(file)).values()) {
    shareRate(rowsOfFile);
    checkOverlaps(rowsOfFile, scored, reporter);
  }
  const served = new Set(trials.flatMap((row) => [trialKey(row), trialKey({ ...row, trial: '' })]));
  for (const baseline of baselines.filter((row) => !served.has(trialKey(row)))) {
    reporter.warn(`${baseline.origin} is a baseline for no trial. Check its subject and trial.`);
  }
}
