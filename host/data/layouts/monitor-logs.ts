// Reads the logs of `monitor --record` as a dataset. Each log is a session, and a marker labels the
// signal up to the next.

import { relative } from 'node:path';
import { type Log, logsAmong, readLog, requireDistinct } from '../logs/read.ts';
import { loggedSeconds, openSignal } from '../logs/signal.ts';
import { clamp } from '../../reference/integer/arithmetic.ts';
import { InputError } from '../../support/errors.ts';
import { type Reporter, silentReporter } from '../../support/reporter.ts';
import { listed, quoted } from '../../support/text/hints.ts';
import {
  type Dataset,
  emptyDataset,
  RATING_NAMES,
  type Segment,
  type Trial,
} from '../datasets/dataset.ts';
import { LEAST_TRIAL_SECONDS } from '../datasets/events.ts';
import { type Meaning, meaningOf } from './monitor-markers.ts';
import type { Layout } from './layout.ts';

type Marked = Log['markers'][number] & Meaning;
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
    // Silent here: the file's warnings are given when its samples are read.
    const whole = await openSignal(stretch.path, silentReporter);
    const seconds = loggedSeconds(log, stretch, whole.seconds, reporter);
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

function addMarked(dataset: Dataset, log: Log, signals: Signal[], markers: Marked[]): void {
  const { subject, name: session } = log;
  markers.forEach((marker, index) => {
    const { origin } = marker;
    const pieces = piecesOf(signals, marker.elapsed, markers.at(index + 1)?.elapsed ?? Infinity);
    if (marker.kind === 'baseline')
      dataset.baselines.push(
        ...pieces.map((piece) => ({ ...piece, subject, session, trial: '', origin })),
      );
    if (!('targets' in marker)) return;
    const name = `${log.name}/${index + 1}`;
    if (pieces.length === 0) {
      const reason = `under ${LEAST_TRIAL_SECONDS} s of signal follows its marker`;
      dataset.skipped.push({ subject, trial: name, reason });
    }
    pieces.forEach((piece, part) => {
      const naming = { subject, trial: pieces.length > 1 ? `${name}.${part + 1}` : name, origin };
      const trial = { ...piece, ...naming, session, ...marker.targets };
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

export const monitorLogs: Layout = {
  name: 'monitor logs',

  select: logsAmong,

  async read({ path, recordings }, { ratingScale, reporter }) {
    const dataset = emptyDataset(path, this.name, ratingScale);
    dataset.tables.push(...recordings);
    const logs: { log: Log; markers: Marked[] }[] = [];
    const names = new Set<string>();
    for (const file of recordings) {
      const log = await readLog(file);
      // One wearer's logs may lie in several folders, each with its own log-001.
      if (names.has(`${log.subject}/${log.name}`)) log.name = relative(path, file);
      names.add(`${log.subject}/${log.name}`);
      const markers = log.markers.map((marker) => ({
        ...marker,
        ...meaningOf(marker.text, marker.origin, dataset.ratingScale),
      }));
      logs.push({ log: { ...log, predictions: log.predictions.slice(-1) }, markers });
    }
    requireDistinct(logs.map(({ log }) => log));
    const ofKind = (kind: Meaning['kind']): Marked[] =>
      logs.flatMap(({ markers }) => markers).filter((marker) => marker.kind === kind);
    const [rated, labels] = [ofKind('ratings').length > 0, ofKind('label')];
    if (rated && labels.length > 0) {
      const examples = labels.map(({ text, origin }) => `${quoted(text)} (${origin})`);
      reporter.warn(
        `${path} has ratings, so these markers without any start no trial, and the trial before each goes on: ${listed(examples, 3)}. ` +
          'If one was meant as ratings, correct it to the form "valence=7 arousal=3".',
      );
    }
    if (!rated && labels.length === 0) {
      dataset.unlabelled =
        `${path} has no marker that says what the wearer felt or did, so there is nothing to learn. ` +
        'While recording, press / and type a label such as "calm", or ratings such as "valence=7 arousal=3". ' +
        `For this recording, draft a trials.csv with "eegforge manifest", and fill in its targets.`;
    }
    for (const { log, markers } of logs) {
      const signals = await signalsOf(log, reporter);
      const boundaries = markers.filter(
        ({ kind }) => kind !== 'note' && !(rated && kind === 'label'),
      );
      if (dataset.unlabelled) addUnmarked(dataset, log, signals);
      else addMarked(dataset, log, signals, boundaries);
      if (!dataset.unlabelled && boundaries.length === 0)
        dataset.skipped.push({ subject: log.subject, trial: log.name, reason: 'no markers' });
    }
    return dataset;
  },
};
