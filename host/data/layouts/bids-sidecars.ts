// Finds and reads BIDS sidecar files: events.tsv, events.json and channels.tsv.

import { basename, dirname } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../support/errors.ts';
import { readFileWithin } from '../../support/files.ts';
import { groupBy } from '../../support/group-by.ts';
import type { Reporter } from '../../support/reporter.ts';
import { decodeText } from '../../support/text/decode.ts';
import { RATING_NAMES, type RatingName, type RatingScale } from '../datasets/dataset.ts';
import type { Event } from '../datasets/events.ts';
import { MAX_TABLE_BYTES, readNamedColumns, type NullableRow } from '../datasets/tables.ts';

const EVENT_HEADINGS = {
  onset: ['onset'],
  duration: ['duration'],
  label: ['label', 'trialtype', 'value'],
  valence: ['valence'],
  arousal: ['arousal'],
  dominance: ['dominance'],
};

const COLUMN = z.object({
  Minimum: z.number().optional(),
  Maximum: z.number().optional(),
  Levels: z.record(z.string(), z.unknown()).optional(),
});

/** The pairs such as sub-01 and task-films, without the suffix. */
export const entitiesOf = (file: string): string[] => basename(file).split('_').slice(0, -1);

export class Sidecars {
  private readonly byFolder: Map<string, string[]>;

  constructor(files: string[]) {
    this.byFolder = groupBy(files, dirname);
  }

  /**
   * By BIDS inheritance: the nearest file with this suffix whose entities the recording has too.
   */
  find(recording: string, suffix: string): string | undefined {
    const entities = entitiesOf(recording);
    const applies = (file: string): boolean =>
      basename(file).split('_').at(-1) === suffix &&
      entitiesOf(file).every((entity) => entities.includes(entity));
    for (let folder = dirname(recording); ; folder = dirname(folder)) {
      const found = (this.byFolder.get(folder) ?? []).filter(applies);
      if (found.length > 0 || dirname(folder) === folder) {
        return found.sort((a, b) => entitiesOf(b).length - entitiesOf(a).length)[0];
      }
    }
  }
}

export interface ListedEvent extends Event {
  /** Its place among the rows, from 1. */
  number: number;
  row: NullableRow<keyof typeof EVENT_HEADINGS>;
}

/** An event whose onset is not known starts at NaN. */
export async function readEvents(path: string, reporter: Reporter): Promise<ListedEvent[]> {
  const rows = await readNamedColumns(path, reporter, {
    name: 'a table of events',
    header: 'onset,duration,trial_type',
    headings: EVENT_HEADINGS,
    numeric: ['onset', 'duration', ...RATING_NAMES],
    isComplete: (columns) => columns.has('onset') && columns.has('duration'),
  });
  return rows.map((row, index) => {
    const start = row.number('onset') ?? NaN;
    const rated = RATING_NAMES.filter((name) => row.text(name) !== '');
    const ratings = Object.fromEntries(rated.map((name) => [name, row.number(name)]));
    const end = start + (row.number('duration') ?? 0);
    return { start, end, label: row.text('label'), ratings, number: index + 1, row };
  });
}

/** The scales that an events.json gives these columns, by their limits or by their levels. */
export async function readScales(path: string, names: RatingName[]): Promise<RatingScale[]> {
  const { text } = decodeText(await readFileWithin(path, MAX_TABLE_BYTES));
  let columns: [string, unknown][];
  try {
    columns = Object.entries(JSON.parse(text) as object);
  } catch {
    throw new InputError(`${path} is not valid JSON. Correct it, or give --rating-scale MIN:MAX.`);
  }
  return columns.flatMap(([name, description]) => {
    if (!names.includes(name.toLowerCase() as RatingName)) return [];
    const { Minimum, Maximum, Levels = {} } = COLUMN.safeParse(description).data ?? {};
    const levels = Object.keys(Levels)
      .map(Number)
      .filter(Number.isFinite)
      .sort((a, b) => a - b);
    const [min, max] = [Minimum ?? levels[0], Maximum ?? levels[levels.length - 1]];
    return min < max ? [{ min, max }] : [];
  });
}

export async function readBadChannels(path: string, reporter: Reporter): Promise<string[]> {
  const rows = await readNamedColumns(path, reporter, {
    name: 'a table of channels',
    header: 'name,type,units',
    headings: { name: ['name'], status: ['status'] },
    numeric: [],
  });
  return rows.filter((row) => /^bad$/i.test(row.text('status'))).map((row) => row.text('name'));
}
