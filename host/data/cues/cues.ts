// What cues are: the things that a wearer is asked to do, see or hear in a session.

import { stat } from 'node:fs/promises';
import { extname } from 'node:path';
import { InputError } from '../../support/errors.ts';
import { failToRead } from '../../support/files.ts';

export interface Stimulus {
  path: string;
  kind: 'picture' | 'sound' | 'clip';
  mediaType: string;
}

export interface Cue {
  /** Absent where the wearer rates the trial afterwards. */
  label?: string;
  /** The order is balanced between groups. A label is its own group. */
  group: string;
  text: string;
  /** Absent for a sound or a clip that plays to its end. */
  seconds?: number;
  /** The unlabelled seconds before it, in which the wearer reads the text and settles. */
  pause: number;
  eyesClosed: boolean;
  stimulus?: Stimulus;
}

export interface Cues {
  name: string;
  baseline: Cue;
  /** One for each trial, not yet shuffled. */
  trials: Cue[];
}

export const MAX_TRIALS = 2000;
export const USUAL = { seconds: 10, pause: 3 };

/** As long as the built-in recipes calibrate for. */
export const USUAL_BASELINE: Cue = {
  label: 'baseline',
  group: '',
  text: 'Sit still and relax, with your eyes open.',
  seconds: 30,
  pause: USUAL.pause,
  eyesClosed: false,
};

/** Formats that browsers play, and that can hold no script. */
const MEDIA_TYPES = new Map(
  Object.entries({
    ...{ png: 'image/png', jpg: 'image/jpeg', jpeg: 'image/jpeg', gif: 'image/gif' },
    ...{ webp: 'image/webp', avif: 'image/avif', bmp: 'image/bmp' },
    ...{ wav: 'audio/wav', mp3: 'audio/mpeg', ogg: 'audio/ogg', opus: 'audio/ogg' },
    ...{ flac: 'audio/flac', m4a: 'audio/mp4', mp4: 'video/mp4', webm: 'video/webm' },
  }),
);

export const STIMULUS_ENDINGS = [...MEDIA_TYPES.keys()].join(', ');

export const mediaTypeOf = (path: string): string | undefined =>
  MEDIA_TYPES.get(extname(path).slice(1).toLowerCase());

export async function stimulusAt(path: string): Promise<Stimulus> {
  const mediaType = mediaTypeOf(path);
  if (!mediaType)
    throw new InputError(`${path} is no picture, sound or clip. Use one of: ${STIMULUS_ENDINGS}.`);
  if ((await stat(path).catch(failToRead(path))).size === 0)
    throw new InputError(`${path} is empty. Copy it again.`);
  const kind = mediaType.startsWith('image')
    ? 'picture'
    : mediaType.startsWith('audio')
      ? 'sound'
      : 'clip';
  return { path, kind, mediaType };
}

/** A sound or a clip has a length of its own. */
export function usualSeconds(stimulus: Stimulus | undefined): number | undefined {
  return stimulus && stimulus.kind !== 'picture' ? undefined : USUAL.seconds;
}
