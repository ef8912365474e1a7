// Describes a dataset that packs many trials into each MAT-file or pickle.

import { matrixOf, type StoredMatrix } from '../arrays/numbers.ts';
import { shapeText, type MatValue } from '../formats/matlab/value.ts';
import type { Reporter } from '../../support/reporter.ts';
import type { Ratings, RatingScale } from '../datasets/dataset.ts';

/** The EPOC's electrodes, in the headset's order. */
export const EMOTIV_CHANNELS = 'AF3 F7 F3 FC5 T7 P7 O1 O2 P8 T8 FC6 F4 F8 AF4'.split(' ');

/** The shape of each variable of a file. */
export type Shapes = Map<string, number[]>;

export interface Unusable {
  reason: string;
}

export interface PackedTrial {
  subject: string;
  session?: string;
  trial: string;
  targets: Ratings & { label?: string };
  signal: StoredMatrix | Unusable;
  /** The baseline as an array of its own, or as the number of seconds at the signal's start. */
  baseline?: StoredMatrix | Unusable | number;
}

export interface PackedFormat {
  name: string;
  /** How its files are named in a folder. */
  fileName: RegExp;
  /** The leading channels of each signal. */
  channels: string[];
  sampleRate: number;
  ratingScale?: RatingScale;
  /** `list` reads every signal and no other file, so its result is cached. */
  scansSignals?: boolean;
  recognises(shapes: Shapes): boolean;
  list(file: string, reporter: Reporter): Promise<PackedTrial[]>;
}

/** A MATLAB matrix as a signal. Of its `width` channels, the first `eeg` must have no NaN. */
export function signalIn(
  value: MatValue | undefined,
  channelsIn: 'rows' | 'columns',
  { width, eeg = width }: { width: number; eeg?: number },
): StoredMatrix | Unusable {
  if (!value || value.kind === 'empty') return { reason: 'no signal' };
  const { shape } = value;
  if (value.kind !== 'numbers' || shape.length !== 2) return { reason: 'no matrix of numbers' };
  if (![width, eeg].includes(shape[channelsIn === 'rows' ? 0 : 1])) {
    return { reason: `a ${shapeText(shape)} matrix, where ${width} ${channelsIn} belong` };
  }
  const matrix = matrixOf(value, channelsIn);
  const whole = (value.firstMissing ?? Infinity) >= eeg * matrix.samples;
  return whole ? matrix : { reason: 'NaN in its EEG' };
}
