// The built-in cues, and the choice between those and a file.

import { existsSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { InputError } from '../../support/errors.ts';
import { listFiles } from '../../support/list-files.ts';
import type { Random } from '../../support/random.ts';
import type { Reporter } from '../../support/reporter.ts';
import { didYouMean, listed } from '../../support/text/hints.ts';
import { readCueFile } from './cue-file.ts';
import {
  type Cue,
  type Cues,
  MAX_TRIALS,
  mediaTypeOf,
  STIMULUS_ENDINGS,
  stimulusAt,
  USUAL,
  USUAL_BASELINE,
  usualSeconds,
} from './cues.ts';

/** Twice the trials that the least verdict takes, so that a few may go wrong. */
const TRIALS_PER_LABEL = 6;
const ARITHMETIC_SECONDS = 20;

const labelled = (label: string, text: string, changes: Partial<Cue> = {}): Cue => ({
  ...{ label, group: label, text, eyesClosed: false },
  ...USUAL,
  ...changes,
});

export const EYES_OPEN = labelled('eyes open', 'Keep your eyes open, and look at one spot.');
export const EYES_CLOSED = labelled('eyes closed', 'Close your eyes, until you hear the tone.', {
  eyesClosed: true,
});

function restAndArithmetic(random: Random): Cue[] {
  const [start, step] = [500 + random.below(500), [7, 13, 17][random.below(3)]];
  const sums = `Count down from ${start} in steps of ${step}, silently and as fast as you can.`;
  const seconds = ARITHMETIC_SECONDS;
  return [
    labelled('rest', 'Rest, with your eyes open.', { seconds }),
    labelled('arithmetic', sums, { seconds }),
  ];
}

/** Each gives one trial of each of its labels. */
const ROUNDS = new Map<string, (random: Random) => Cue[]>([
  ['eyes', () => [EYES_OPEN, EYES_CLOSED]],
  ['arithmetic', restAndArithmetic],
]);
const RATED = 'emotion';

/** Each picture, sound or clip is one trial, and each folder of them a group. */
async function ratedTrials(folder: string, reporter: Reporter): Promise<Cue[]> {
  const files = await listFiles(folder);
  const [playable, others] = [true, false].map((is) =>
    files.filter((file) => !!mediaTypeOf(file) === is),
  );
  if (playable.length === 0 || playable.length > MAX_TRIALS) {
    throw new InputError(
      `${folder} has ${playable.length} pictures, sounds or clips. Give a folder with 1 to ${MAX_TRIALS} files of these kinds: ${STIMULUS_ENDINGS}.`,
    );
  }
  if (others.length > 0)
    reporter.warn(`Left out, since they cannot be shown: ${listed(others, 4)}.`);
  const stimuli = await Promise.all(playable.map(stimulusAt));
  return stimuli.map((stimulus) => ({
    ...{ stimulus, text: '', eyesClosed: false, pause: USUAL.pause },
    group: relative(folder, dirname(stimulus.path)),
    seconds: usualSeconds(stimulus),
  }));
}

/** Built-in cues by their name, or a file by its path. `stimuli` is the folder for `emotion`. */
export async function loadCues(
  name: string,
  { stimuli, random, reporter }: { stimuli?: string; random: Random; reporter: Reporter },
): Promise<Cues> {
  if ((name === RATED) !== (stimuli !== undefined)) {
    throw new InputError(
      `--cues ${RATED} shows your own pictures, sounds or clips, from the folder that --stimuli names. Give both, or neither.`,
    );
  }
  const [baseline, round] = [USUAL_BASELINE, ROUNDS.get(name)];
  if (stimuli !== undefined)
    return { name, baseline, trials: await ratedTrials(stimuli, reporter) };
  if (round) {
    const trials = Array.from({ length: TRIALS_PER_LABEL }, () => round(random)).flat();
    return { name, baseline, trials };
  }
  if (/[./\\]/.test(name) || existsSync(name)) return readCueFile(name, reporter);
  const names = [...ROUNDS.keys(), RATED];
  throw new InputError(
    `There are no cues ${name}.${didYouMean(name, names)} Name a file, or one of: ${names.join(', ')}.`,
  );
}
