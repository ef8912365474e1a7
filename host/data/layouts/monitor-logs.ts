// Reads the logs of `record` and `monitor --record` as a dataset. Each log is a session, and a
// marker labels the signal up to the next.

import { existsSync } from 'node:fs';
import { relative } from 'node:path';
import { correctionsPath } from '../logs/corrections.ts';
import { type Log, logsAmong, readLog, requireDistinct } from '../logs/read.ts';
import { loggedSeconds, signalSeconds } from '../logs/signal.ts';
import { clamp } from '../../reference/integer/arithmetic.ts';
import { InputError } from '../../support/errors.ts';
import type { Reporter } from '../../support/reporter.ts';
import { listed } from '../../support/text/hints.ts';
import {
  type Dataset,
  emptyDataset,
  RATING_NAMES,
  type ResolvedOptions,
  type Segment,
  type Trial,
} from '../datasets/dataset.ts';
import { LEAST_TRIAL_SECONDS } from '../datasets/events.ts';
import { type Boundary, findBoundaries } from './log-boundaries.ts';
import type { Layout } from './layout.ts';

type Piece = Omit<Segment, 'subject' | 'trial' | 'origin'>;

interface Signal {
  file: string;
  /** On the log's clock. */
  from: number;
  seconds: number;
}

async function signalsOf(log: Log, reporter: Reporter): Promise<Signal[]> {
  const signals: Signal[] = [];
  for (const stretch of log.stretches) {
    const seconds = loggedSeconds(log, stretch, await signalSeconds(stretch.path), reporter);
    signals.push({ file: stretch.path, from: stretch.elapsed, seconds });
  }
  return signals;
}

/** The signal between two times, in one piece for each stretch. */
function piecesOf(signals: Signal[], start: number, end: number): Piece[] {
  return signals.flatMap(({ file, from, seconds }) => {
    const [startSeconds, endSeconds] = [start, end].map((time) => clamp(time - from, 0, seconds));
    const isLongEnough = endSeconds - startSeconds >= LEAST_TRIAL_SECONDS;
    return isLongEnough ? [{ file, startSeconds, endSeconds, skippable: true }] : [];
  });
}

function requireSameTargets(trials: Trial[], trial: Trial): void {
  const [first, next] = [trials.at(0) ?? trial, trial].map((ratings) =>
    RATING_NAMES.filter((name) => name in ratings),
  );
  if (String(first) === String(next)) return;
  throw new InputError(
    `${trial.origin} rates ${listed(next)}, but ${trials[0].origin} rates ${listed(first)}. ` +
      'Give every marker the same ratings.',
  );
}

function addMarked(dataset: Dataset, log: Log, signals: Signal[], markers: Boundary[]): void {
  const { subject, name: session } = log;
  markers.forEach((marker, index) => {
    const { origin, elapsed, dropped, trial: name } = marker;
    const end = markers.at(index + 1)?.elapsed ?? Infinity;
    const pieces = dropped ? [] : piecesOf(signals, elapsed, end);
    if (marker.kind === 'baseline')
      dataset.baselines.push(
        ...pieces.map((piece) => ({ ...piece, subject, session, trial: '', origin })),
      );
    if (!('targets' in marker) || name === undefined) return;
    if (pieces.length === 0) {
      const reason = dropped
        ? 'dropped'
        : `under ${LEAST_TRIAL_SECONDS} s of signal follows its marker`;
      dataset.skipped.push({ subject, trial: name, reason });
    }
    pieces.forEach((piece, part) => {
      const naming =
        pieces.length > 1 ? { trial: `${name}.${part + 1}`, partOf: name } : { trial: name };
      const trial = { ...piece, subject, ...naming, origin, session, ...marker.targets };
      requireSameTargets(dataset.trials, trial);
      dataset.trials.push(trial);
    });
  });
}

/** Without markers each stretch is an unlabelled trial, which `inspect` and `features` can use. */
function addUnmarked(dataset: Dataset, { name, subject, path }: Log, signals: Signal[]): void {
  signals.forEach(({ file }, index) =>
    dataset.trials.push({
      file,
      subject,
      session: name,
      trial: `${name}/${index + 1}`,
      origin: path,
    }),
  );
  if (signals.length === 0) dataset.skipped.push({ subject, trial: name, reason: 'no signal' });
}

/** The logs at `files`, which lie within `path`, each with a name of its own. */
export async function readLogs(path: string, files: string[]): Promise<Log[]> {
  const logs: Log[] = [];
  const names = new Set<string>();
  for (const file of files) {
    const log = await readLog(file);
    // One wearer's logs may lie in several folders, each with its own log-001.
    if (names.has(`${log.subject}/${log.name}`)) log.name = relative(path, file);
    names.add(`${log.subject}/${log.name}`);
    logs.push({ ...log, predictions: log.predictions.slice(-1) });
  }
  requireDistinct(logs);
  return logs;
}

/** A log with no markers is skipped beside labelled ones, unless `keepsUnmarked`. */
export async function datasetOfLogs(
  path: string,
  files: string[],
  { ratingScale, reporter }: ResolvedOptions,
  keepsUnmarked = false,
): Promise<Dataset> {
  const dataset = emptyDataset(path, monitorLogs.name, ratingScale);
  dataset.tables.push(...files, ...files.map(correctionsPath).filter(existsSync));
  const logs = findBoundaries(path, await readLogs(path, files), dataset.ratingScale, reporter);
  if (![...logs.values()].flat().some(({ trial }) => trial !== undefined)) {
    dataset.unlabelled =
      `${path} has no marker that says what the wearer felt or did, so there is nothing to learn. ` +
      'While recording, press / and type a label such as "calm", or ratings such as "valence=7 arousal=3". ' +
      `For this recording, draft a trials.csv with "eegforge manifest", and fill in its targets.`;
  }
  for (const [log, boundaries] of logs) {
    dataset.synthetic ||= log.synthetic === true;
    const signals = await signalsOf(log, reporter);
    const isUnmarked = boundaries.length === 0;
    if (dataset.unlabelled || (isUnmarked && keepsUnmarked)) addUnmarked(dataset, log, signals);
    else if (isUnmarked)
      dataset.skipped.push({ subject: log.subject, trial: log.name, reason: 'no markers' });
    else addMarked(dataset, log, signals, boundaries);
  }
  return dataset;
}

export const monitorLogs: Layout = {
  name: 'monitor logs',
  select: logsAmong,
  read: ({ path, recordings }, options) => datasetOfLogs(path, recordings, options),
};
