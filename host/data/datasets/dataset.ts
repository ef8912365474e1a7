// What a dataset is, whatever its layout: trials and baselines that point into recordings.

import type { StoredMatrix } from '../arrays/numbers.ts';
import type { Reporter } from '../../support/reporter.ts';
import { InputError } from '../../support/errors.ts';
import type { ReadOptions } from '../recordings/format.ts';

export const RATING_NAMES = ['valence', 'arousal', 'dominance'] as const;
export type RatingName = (typeof RATING_NAMES)[number];

export interface RatingScale {
  min: number;
  max: number;
}

export type Ratings = Partial<Record<RatingName, number>>;

export const DEFAULT_SCALE: RatingScale = { min: 1, max: 9 };

/** Printed beside every result that comes from synthetic data. */
export const SYNTHETIC_NOTE =
  'The data is synthetic: nothing here says how a model does on people.';

/** A recording in µV that shares its file with others. Its EEG channels come first. */
export interface StoredSignal {
  matrix: StoredMatrix;
  channels: string[];
  sampleRate: number;
}

/** A stretch of a recording: one row of a manifest. */
export interface Segment extends Omit<ReadOptions, 'reporter'> {
  /** The recording's path, ready to open. */
  file: string;
  /** Where a file holds many recordings, the one that is meant. */
  stored?: StoredSignal;
  subject: string;
  /** One sitting of the subject. Absent where the data names none, which counts as one session. */
  session?: string;
  /** Empty for a baseline that serves the whole session. */
  trial: string;
  startSeconds?: number;
  endSeconds?: number;
  /** Skip what is unusable instead of failing, since the user has no manifest row to remove. */
  skippable?: boolean;
  /** Where the segment was declared, for messages: "data/trials.csv line 4". */
  origin: string;
}

/** Ratings are as in the files. Every trial of a dataset has the same targets. */
export interface Trial extends Segment, Ratings {
  label?: string;
  /** The name of the whole trial, if gaps have divided it. A split keeps its parts together. */
  partOf?: string;
}

interface SkippedTrial {
  subject: string;
  trial: string;
  reason: string;
}

export interface Dataset {
  path: string;
  /** "manifest", or the name of a known layout such as "DEAP". */
  layout: string;
  /** The manifest, or the files of ratings and events that stand in for one. */
  tables: string[];
  trials: Trial[];
  /** Recordings at rest, for calibration. They are not scored. */
  baselines: Segment[];
  /** Trials that cannot be used, and so are not among `trials`. */
  skipped: SkippedTrial[];
  ratingScale: RatingScale;
  /** Some or all of it is generated, so its scores say nothing about people. */
  synthetic: boolean;
  /** Where the trials have no targets: why, and what to do before training. */
  unlabelled?: string;
}

/** The options for reading apply to each recording whose row does not say otherwise. */
export interface DatasetOptions extends ReadOptions {
  ratingScale?: RatingScale;
  /** The path of a table of ratings, for GAMEEMO. */
  ratings?: string;
}

/** The options, with the reporter filled in. */
export type ResolvedOptions = DatasetOptions & { reporter: Reporter };

export function emptyDataset(path: string, layout: string, ratingScale = DEFAULT_SCALE): Dataset {
  const lists = { tables: [], trials: [], baselines: [], skipped: [] };
  return { path, layout, ...lists, ratingScale, synthetic: false };
}

/** The paths of every table and recording. */
export function filesOf({ tables, trials, baselines }: Dataset): string[] {
  return [...tables, ...[...trials, ...baselines].map(({ file }) => file)];
}

/** Runs `work`, and prefixes any InputError with `origin`, such as a manifest's line. */
export async function atOrigin<T>(origin: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    // A lone recording is its own origin, and its messages name it already.
    if (!(error instanceof InputError) || error.message.includes(origin)) throw error;
    throw new InputError(`${origin}: ${error.message}`, { cause: error });
  }
}
