// The BIDS EEG layout: each event with a duration in an events.tsv is a trial.

import { basename, relative, sep } from 'node:path';
import { InputError } from '../../support/errors.ts';
import type { Reporter } from '../../support/reporter.ts';
import { listed } from '../../support/text/hints.ts';
import { emptyDataset, RATING_NAMES } from '../datasets/dataset.ts';
import type { Dataset, RatingName, RatingScale, Segment } from '../datasets/dataset.ts';
import { isBaseline, isHousekeeping, lasts, withoutOverlaps } from '../datasets/events.ts';
import { entitiesOf, readBadChannels, readEvents, readScales, Sidecars } from './bids-sidecars.ts';
import type { ListedEvent } from './bids-sidecars.ts';
import type { Layout } from './layout.ts';

const RECORDING = /^sub-[^_]+_(?:.*_)?eeg\.(?:edf|bdf|vhdr|set)$/i;
/** Folders that hold the same recordings again, before or after processing. */
const OTHER_STAGES = ['derivatives', 'sourcedata'];

async function findScale(
  sidecars: string[],
  names: RatingName[],
): Promise<RatingScale | undefined> {
  if (names.length === 0) return undefined;
  let scale: RatingScale | undefined;
  for (const path of sidecars) {
    for (const { min, max } of await readScales(path, names)) {
      scale ??= { min, max };
      if (scale.min === min && scale.max === max) continue;
      throw new InputError(
        `${path} rates from ${min} to ${max}, but other ratings run from ${scale.min} to ` +
          `${scale.max}. Bring them to one scale, or give it with --rating-scale MIN:MAX.`,
      );
    }
  }
  return scale;
}

function faultOf(event: ListedEvent, names: RatingName[]): string | undefined {
  if (!(event.start >= 0)) return 'no onset within the recording';
  if (!lasts(event)) return 'no duration';
  if (isBaseline(event)) return undefined;
  const missing = names.find((name) => !(name in event.ratings));
  if (missing) return `no ${missing}`;
  return names.length === 0 && event.label === '' ? 'no trial_type' : undefined;
}

function addRecording(
  dataset: Dataset,
  file: string,
  events: ListedEvent[] | undefined,
  names: RatingName[],
): void {
  const [subject, ...entities] = entitiesOf(file);
  const session = entities.find((entity) => /^ses-/i.test(entity));
  const run = entities.join('_') || 'eeg';
  if (!events) return void dataset.skipped.push({ subject, trial: run, reason: 'no events.tsv' });
  const trialOf = ({ number }: ListedEvent): string => `${run}_${number}`;
  const skip = (event: ListedEvent, reason: string): void =>
    void dataset.skipped.push({ subject, trial: trialOf(event), reason });

  const { kept, dropped } = withoutOverlaps(
    events.filter((event) => {
      const fault = faultOf(event, names);
      if (fault) skip(event, fault);
      return !fault;
    }),
  );
  for (const event of dropped) skip(event, 'overlaps another event');
  for (const event of kept) {
    const { start: startSeconds, end: endSeconds, label, row } = event;
    const { origin } = row;
    const segment: Segment = { file, subject, trial: '', startSeconds, endSeconds, origin };
    if (session) segment.session = session;
    if (isBaseline(event)) {
      dataset.baselines.push(segment);
      continue;
    }
    const ratings = Object.fromEntries(
      names.map((name) => [name, row.rating(name, dataset.ratingScale)]),
    );
    dataset.trials.push({ ...segment, trial: trialOf(event), ...ratings, label });
  }
}

async function warnOfBadChannels(paths: string[], reporter: Reporter): Promise<void> {
  const bad = new Map<string, string>();
  for (const path of paths) {
    for (const name of await readBadChannels(path, reporter)) bad.set(name, path);
  }
  if (bad.size === 0) return;
  reporter.warn(
    `${listed([...new Set(bad.values())], 1)} marks channels as bad: ${listed([...bad.keys()])}. ` +
      'They are read all the same. Choose others with --channels.',
  );
}

/** Button presses and triggers have neither a duration nor a rating, and are not meant as trials. */
function isCandidate(event: ListedEvent): boolean {
  const rated = Object.keys(event.ratings).length > 0;
  return !isHousekeeping(event) && (rated || lasts(event) || Number.isNaN(event.start));
}

export const bids: Layout = {
  name: 'BIDS',

  select: (files, folder) =>
    files.filter(
      (file) =>
        RECORDING.test(basename(file)) &&
        !relative(folder, file)
          .split(sep)
          .some((part) => OTHER_STAGES.includes(part)),
    ),

  async read({ path, files, recordings }, { ratingScale, reporter }) {
    const sidecars = new Sidecars(files);
    const sidecarsOf = (suffix: string): string[] => [
      ...new Set(recordings.flatMap((file) => sidecars.find(file, suffix) ?? [])),
    ];
    const tableOf = (file: string): string => sidecars.find(file, 'events.tsv') ?? '';
    const tables = new Map<string, ListedEvent[]>();
    for (const table of sidecarsOf('events.tsv')) {
      tables.set(table, (await readEvents(table, reporter)).filter(isCandidate));
    }
    const all = [...tables.values()].flat();
    if (!all.some(lasts)) {
      throw new InputError(
        `${path} has no events.tsv with an event that has a duration, so its trials are not known. ` +
          'Draft a trials.csv with "eegforge manifest FOLDER".',
      );
    }
    const names = RATING_NAMES.filter((name) => all.some(({ ratings }) => name in ratings));
    const scale = ratingScale ?? (await findScale(sidecarsOf('events.json'), names));
    const dataset = { ...emptyDataset(path, this.name, scale), tables: [...tables.keys()] };
    for (const file of recordings) addRecording(dataset, file, tables.get(tableOf(file)), names);

    // Beside ratings, a trial_type is often just "film", which is nothing to predict.
    const labels = new Set(dataset.trials.map(({ label }) => label));
    if (names.length > 0 && (labels.size < 2 || labels.has(''))) {
      for (const trial of dataset.trials) delete trial.label;
    }
    await warnOfBadChannels(sidecarsOf('channels.tsv'), reporter);
    return dataset;
  },
};
