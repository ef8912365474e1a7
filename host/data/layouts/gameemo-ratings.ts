// GAMEEMO publishes its ratings as scanned forms, so they come from a table that the user typed.

import { InputError } from '../../support/errors.ts';
import type { Reporter } from '../../support/reporter.ts';
import { quoted } from '../../support/text/hints.ts';
import { RATING_NAMES, type Ratings, type RatingScale } from '../datasets/dataset.ts';
import { readNamedColumns, type NullableRow } from '../datasets/tables.ts';

/** What the games G1 to G4 were chosen to be. */
export const GAMES = ['boring', 'calm', 'horror', 'funny'];

const HEADINGS = {
  subject: ['subject', 'subjectid', 'participant', 'participantid', 'player'],
  game: ['game', 'gameid', 'trial'],
  file: ['file', 'filename'],
  valence: ['valence'],
  arousal: ['arousal'],
  dominance: ['dominance'],
};
type Column = keyof typeof HEADINGS;

export interface TrialId {
  subject: string;
  trial: string;
}

export const keyOf = ({ subject, trial }: TrialId): string => subject + trial;

export function trialIdOf(subject: string, game: string | number): TrialId {
  return { subject: `S${String(Number(subject)).padStart(2, '0')}`, trial: `G${game}` };
}

function trialIdInRow(row: NullableRow<Column>): TrialId {
  const unclear = (column: Column, example: string): never =>
    row.refuse(column, `${quoted(row.text(column))} is unclear. Write it as in ${example}.`);
  if (!row.has('subject') || !row.has('game')) {
    const match = /S(\d+)G([1-4])(?!\d)/i.exec(row.text('file'));
    return match ? trialIdOf(match[1], match[2]) : unclear('file', 'S05G2AllRawChannels.csv');
  }
  const subject = /^\(?(?:s|subject)? ?(\d+)(?:[.,]0+)?\)?$/i.exec(row.text('subject'))?.[1];
  const game =
    /^(?:g|game)? ?0?([1-4])(?:[.,]0+)?$/i.exec(row.text('game'))?.[1] ??
    GAMES.indexOf(row.text('game').toLowerCase()) + 1;
  return trialIdOf(subject ?? unclear('subject', 'S05'), game || unclear('game', 'G2'));
}

/** The ratings by `keyOf`. A trial that lacks one which other trials have is left out. */
export async function readRatings(
  path: string,
  scale: RatingScale,
  reporter: Reporter,
): Promise<Map<string, Ratings>> {
  const rows = await readNamedColumns(path, reporter, {
    name: 'a table of ratings',
    header: 'subject,game,valence,arousal',
    headings: HEADINGS,
    numeric: RATING_NAMES,
    isComplete: (columns) =>
      (columns.has('file') || (columns.has('subject') && columns.has('game'))) &&
      RATING_NAMES.some((name) => columns.has(name)),
  });
  const names = RATING_NAMES.filter((name) => rows.some((row) => row.text(name) !== ''));
  if (names.length === 0) throw new InputError(`${path} gives no ratings. Fill them in.`);
  for (const name of ['valence', 'arousal'] as const) {
    if (!names.includes(name))
      reporter.warn(`${path} gives no ${name}, so it will not be predicted.`);
  }

  const ratings = new Map<string, Ratings>();
  const origins = new Map<string, string>();
  for (const row of rows) {
    const key = keyOf(trialIdInRow(row));
    if (origins.has(key)) {
      throw new InputError(`${row.origin} rates ${key}, as ${origins.get(key)} does. Remove one.`);
    }
    origins.set(key, row.origin);
    if (names.some((name) => row.text(name) === '')) continue;
    ratings.set(key, Object.fromEntries(names.map((name) => [name, row.rating(name, scale)])));
  }
  return ratings;
}
