// GAMEEMO's tree: (S01)/Raw EEG Data/.csv format/S01G1AllRawChannels.csv, with each recording
// there again as MATLAB, and in both forms after the publisher's preprocessing.

import { basename, dirname, join, sep } from 'node:path';
import { InputError } from '../../support/errors.ts';
import { listed } from '../../support/text/hints.ts';
import { emptyDataset } from '../datasets/dataset.ts';
import { GAMES, keyOf, playOf, readRatings, type Play } from './gameemo-ratings.ts';
import type { Layout, Tree } from './layout.ts';

export const GAMEEMO_RATE = 128;
const RECORDING = /^S(\d+)G([1-4])All(?:Raw)?Channels\.(?:csv|mat)$/i;

export function playIn(file: string): Play {
  const [, subject, game] = RECORDING.exec(basename(file)) ?? [];
  return playOf(subject, game);
}

function isRaw(file: string): boolean {
  return /AllRaw/i.test(basename(file)) || /^Raw EEG/i.test(file.split(sep).at(-3) ?? '');
}

function findRatings({ path, files }: Tree): string | undefined {
  const tables = files.filter(
    (file) =>
      join(dirname(file), sep) === join(path, sep) && /ratings.*\.[ct]sv$/i.test(basename(file)),
  );
  if (tables.length < 2) return tables[0];
  throw new InputError(`${path} has ${listed(tables)}. Choose one with --ratings.`);
}

export const gameemo: Layout = {
  name: 'GAMEEMO',

  /** Raw and preprocessed recordings are never mixed, since a model could tell them apart. */
  select(files) {
    const all = files.filter((file) => RECORDING.test(basename(file)));
    const chosen = new Map<string, string>();
    for (const file of all.some(isRaw) ? all.filter(isRaw) : all) {
      const key = keyOf(playIn(file));
      if (!/\.csv$/i.test(chosen.get(key) ?? '')) chosen.set(key, file);
    }
    return [...chosen.values()];
  },

  async read(tree, { ratings: given, ratingScale, reporter }) {
    const dataset = emptyDataset(tree.path, this.name, ratingScale);
    const table = given ?? findRatings(tree);
    const ratings =
      table === undefined ? undefined : await readRatings(table, dataset.ratingScale, reporter);
    if (table !== undefined) dataset.tables.push(table);
    else {
      reporter.warn(
        `${tree.path} has no ratings.csv, so each trial is labelled by its game (${listed(GAMES)}). ` +
          "For the players' own ratings, give a table subject,game,valence,arousal with --ratings.",
      );
    }
    for (const file of tree.recordings) {
      const play = playIn(file);
      const targets = ratings
        ? ratings.get(keyOf(play))
        : { label: GAMES[Number(play.trial[1]) - 1] };
      if (!targets) dataset.skipped.push({ ...play, reason: `not rated in ${table}` });
      else
        dataset.trials.push({ file, ...play, sampleRate: GAMEEMO_RATE, origin: file, ...targets });
    }
    return dataset;
  },
};
