import { DEFAULT_SCALE, RATING_NAMES, type RatingScale } from '../data/datasets/dataset.ts';
import { type Boundary, findBoundaries } from '../data/layouts/log-boundaries.ts';
import { readLogs } from '../data/layouts/monitor-logs.ts';
import { meaningOf } from '../data/layouts/monitor-markers.ts';
import { correctionsPath, correctionsText, readCorrections } from '../data/logs/corrections.ts';
import { PRIVATE_FILE } from '../data/logs/format.ts';
import { type Marker, markerText, mendingWord } from '../data/logs/markers.ts';
import { findLogs, type Log } from '../data/logs/read.ts';
import { findManifest } from '../data/open-dataset.ts';
import { InputError } from '../support/errors.ts';
import { guardingFiles } from '../support/file-guard.ts';
import { writeFileAtomically } from '../support/output.ts';
import { type Reporter, silentReporter } from '../support/reporter.ts';
import { didYouMean, listed, quoted } from '../support/text/hints.ts';
import type { OptionsOf } from './options/tasks.ts';
import { runTask } from './steps/run-task.ts';

export interface RelabelResult {
  /** The file of corrections. */
  output: string;
  trial: string;
  before: string;
  after: string;
}

interface Found {
  log: Log;
  marker: Marker | Boundary;
  /** The labels of all the logs. */
  labels: string[];
}

/** `log-001/3` is a trial, and `log-001:12` the marker on a line, which may start none. */
function find(path: string, logs: Log[], name: string, scale: RatingScale): Found {
  const [, logName, line] = /^(.+?)(?:\.jsonl)?:(\d+)$/.exec(name) ?? [];
  // By its line, even a marker that keeps the logs from opening can be corrected.
  const boundaries = line ? undefined : findBoundaries(path, logs, scale, silentReporter);
  const labels = [...(boundaries?.values() ?? [])]
    .flat()
    .flatMap((marker) => (marker.kind === 'label' ? marker.targets.label : []));
  // A gap divides a trial into parts such as log-001/3.2, which have one marker.
  const trial = name.replace(/(?<=\/\d+)\.\d+$/, '');
  const found = logs.flatMap((log) => {
    const marker = boundaries
      ? boundaries.get(log)?.find((each) => each.trial === trial)
      : log.markers.find((each) => log.name === logName && each.line === Number(line));
    return marker ? [{ log, marker, labels }] : [];
  });
  if (found.length === 1) return found[0];
  throw new InputError(
    found.length > 1
      ? `${path} has ${name} in ${listed(found.map(({ log }) => log.path))}. Name one of those logs in the folder's place.`
      : `${path} has no ${line ? 'marker' : 'trial'} ${quoted(name)}. Give a trial as "eegforge inspect" lists it, such as log-001/3, or a marker's line, as in log-001:12.`,
  );
}

/** The marker's new text. Ratings that are not given stay as they were. */
function correctionOf(found: Found, text: string, scale: RatingScale, reporter: Reporter): string {
  const { marker, labels } = found;
  if (mendingWord(text) === 'redo')
    throw new InputError('A trial can be redone only while recording. Drop it, and record more.');
  if (mendingWord(text)) return text;
  const meaning = meaningOf(text, 'The correction', scale);
  if (!('targets' in marker) || !('targets' in meaning)) return text;
  if (marker.kind === 'label' && meaning.kind === 'label') {
    if (!labels.some((label) => label.toLowerCase() === text.toLowerCase()))
      reporter.warn(`No other trial has the label ${quoted(text)}.${didYouMean(text, labels)}`);
    return text;
  }
  if (marker.kind === 'ratings' && meaning.kind === 'ratings') {
    const ratings = { ...marker.targets, ...meaning.targets };
    const names = RATING_NAMES.filter((name) => name in ratings);
    if (names.every((name) => name in marker.targets))
      return names.map((name) => `${name}=${ratings[name]}`).join(' ');
  }
  throw new InputError(
    `That trial is marked ${quoted(marker.correction ?? marker.text)}, and ${quoted(text)} is of another kind. Give it the same kind as the others.`,
  );
}

/** Corrects or drops one trial of a log. Neither the log nor its signal is changed. */
export function relabel(
  path: string,
  trial: string,
  label: string,
  given: OptionsOf<'relabel'> = {},
): Promise<RelabelResult> {
  return runTask('relabel', given, async ({ ratingScale = DEFAULT_SCALE, reporter }) => {
    const files = await findLogs(path);
    if (files.length === 0)
      throw new InputError(`${path} holds no log. A manifest's labels are corrected in an editor.`);
    const found = find(path, await readLogs(path, files), trial, ratingScale);
    const { log, marker } = found;
    const text = correctionOf(found, markerText(label), ratingScale, reporter);
    const correction = {
      time: new Date().toISOString(),
      line: marker.line,
      was: marker.text,
      text,
    };
    const content = correctionsText([...(await readCorrections(log.path)), correction]);
    const output = correctionsPath(log.path);
    // It was read too, but nothing of it is lost, so the task's guard does not apply.
    await guardingFiles([], () => writeFileAtomically(output, content, PRIVATE_FILE));

    const manifest = await findManifest(path);
    if (manifest) reporter.warn(`${manifest} takes precedence over the logs. Correct it too.`);
    const before = marker.dropped ? 'drop' : (marker.correction ?? marker.text);
    return { output, trial, before, after: mendingWord(text) === 'undo' ? marker.text : text };
  });
}
