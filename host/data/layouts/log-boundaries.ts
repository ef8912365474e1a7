// Finds the markers that divide logs into trials, once notes, stray keys and mistakes are taken out.

import { groupBy } from '../../support/group-by.ts';
import type { Reporter } from '../../support/reporter.ts';
import { listed, quoted } from '../../support/text/hints.ts';
import type { RatingScale } from '../datasets/dataset.ts';
import { isNote, type Marker, mendingWord } from '../logs/markers.ts';
import type { Log } from '../logs/read.ts';
import { type Meaning, meaningOf } from './monitor-markers.ts';

/** A marker that ends the stretch of signal before it. One that begins a trial has its name. */
export type Boundary = Marker & Meaning & { trial?: string };

type Labelling = Boundary & { kind: 'label' };

const placesOf = (markers: Marker[]): string =>
  listed(
    markers.map(({ text, origin }) => `${quoted(text)} (${origin})`),
    3,
  );

function withMeanings({ markers, mendable }: Log, scale: RatingScale): Boundary[] {
  return markers.map((marker) => {
    const text = marker.correction ?? marker.text;
    if (mendable && isNote(text)) return { ...marker, kind: 'note' };
    if (mendable && mendingWord(text)) return { ...marker, kind: 'end' };
    return { ...marker, ...meaningOf(text, marker.origin, scale) };
  });
}

/**
 * A key that was pressed once is taken for an accident, if two classes are left without it. Keys
 * that may be accidents, and yet stay classes, are named in a warning.
 */
function strayKeys(logs: Map<Log, Boundary[]>, reporter: Reporter): Boundary[] {
  const labelOf = ({ targets }: Labelling): string => targets.label.toLowerCase();
  const all = [...logs].flatMap(([{ cues }, markers]) =>
    markers.flatMap((marker, at) => {
      if (marker.kind !== 'label') return [];
      const isKey = !cues && marker.correction === undefined && [...marker.text].length === 1;
      // A key that is held down repeats.
      const before = markers[at - 1];
      const isRepeat = before?.text === marker.text && marker.elapsed - before.elapsed < 1;
      return [{ marker, isKey, isRepeat }];
    }),
  );
  const classes = [...groupBy(all, ({ marker }) => labelOf(marker)).values()];
  const keys = classes.filter((uses) => uses.every(({ isKey }) => isKey));
  const once = keys.filter((uses) => uses.filter(({ isRepeat }) => !isRepeat).length === 1);
  const stray = classes.length - once.length >= 2 ? once : [];
  const doubtful = (keys.length < classes.length ? keys : once).filter((it) => !stray.includes(it));
  const firsts = (some: typeof classes): string => placesOf(some.map(([{ marker }]) => marker));
  if (stray.length > 0) {
    reporter.warn(
      `These keys were pressed only once, so they start no trial: ${firsts(stray)}. ` +
        'If one was meant as a label, give it one with "eegforge relabel".',
    );
  }
  if (doubtful.length > 0) {
    reporter.warn(
      `These single keys count as classes: ${firsts(doubtful)}. ` +
        'If one was an accident, change it to "mark" with "eegforge relabel".',
    );
  }
  return stray.flat().map(({ marker }) => marker);
}

/** `drop` and `redo` discard the latest trial or baseline, and `redo` begins it again. */
function mend(boundaries: Boundary[]): void {
  let latest: Boundary | undefined;
  for (const marker of boundaries) {
    const word = mendingWord(marker.text);
    // A correction is made later than any marker, so it stands.
    if (word && latest && latest.correction === undefined) latest.dropped = true;
    if (word === 'redo' && latest && marker.correction === undefined) {
      const targets = 'targets' in latest && { targets: latest.targets };
      Object.assign(marker, { kind: latest.kind, ...targets });
    }
    if (marker.kind !== 'end') latest = marker;
  }
}

function nameTrials({ name, mendable }: Log, boundaries: Boundary[]): void {
  // Older logs keep the names that they had, which count baselines and ends too.
  const counted = boundaries.filter((marker) => !mendable || 'targets' in marker);
  counted.forEach((marker, at) => {
    if ('targets' in marker) marker.trial = `${name}/${at + 1}`;
  });
}

/** Each log's boundaries, in order of time. `path` holds the logs. */
export function findBoundaries(
  path: string,
  logs: Log[],
  scale: RatingScale,
  reporter: Reporter,
): Map<Log, Boundary[]> {
  const found = new Map(logs.map((log) => [log, withMeanings(log, scale)]));
  const all = [...found.values()].flat();
  const rated = all.some(({ kind }) => kind === 'ratings');
  const idle = rated ? all.filter(({ kind }) => kind === 'label') : strayKeys(found, reporter);
  if (rated && idle.length > 0) {
    reporter.warn(
      `${path} has ratings, so these markers without any start no trial, and the trial before each goes on: ${placesOf(idle)}. ` +
        'If one was meant as ratings, correct it to the form "valence=7 arousal=3".',
    );
  }
  const ignored = new Set(idle);
  for (const [log, markers] of found) {
    const boundaries = markers.filter((marker) => marker.kind !== 'note' && !ignored.has(marker));
    if (log.mendable) mend(boundaries);
    nameTrials(log, boundaries);
    found.set(log, boundaries);
  }
  return found;
}
