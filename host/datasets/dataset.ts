export const RATING_NAMES = ['valence', 'arousal', 'dominance'] as const;
export type RatingName = (typeof RATING_NAMES)[number];

export interface RatingScale {
  min: number;
  max: number;
}

/** A stretch of a recording: one row of a manifest. */
export interface Segment {
  /** The recording's path, ready to open. */
  file: string;
  subject: string;
  /** Empty for a baseline that serves the whole subject. */
  trial: string;
  startSeconds?: number;
  endSeconds?: number;
  /** For a recording that does not state its own. */
  sampleRate?: number;
  /** For a recording that does not name its channels. */
  channelNames?: string[];
  /** For a recording that states none. */
  unit?: string;
  /** Where the segment was declared, for messages: "data/trials.csv line 4". */
  origin: string;
}

/** Ratings are as in the files. Every trial of a dataset has the same targets. */
export interface Trial extends Segment, Partial<Record<RatingName, number>> {
  label?: string;
}

export interface SkippedTrial {
  subject: string;
  trial: string;
  reason: string;
}

export interface Dataset {
  path: string;
  manifest: string;
  trials: Trial[];
  /** Unscored rest. */
  baselines: Segment[];
  /** Trials that cannot be used, and so are not among `trials`. */
  skipped: SkippedTrial[];
  ratingScale: RatingScale;
  /** Some or all of it is generated, so its scores say nothing about people. */
  synthetic: boolean;
}

/** The manifest and every recording. */
export function filesOf({ manifest, trials, baselines }: Dataset): string[] {
  return [manifest, ...[...trials, ...baselines].map(({ file }) => file)];
}
