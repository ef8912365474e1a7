// Writes a synthetic dataset, for the demo and for tests.

import { join } from 'node:path';
import { canonicalChannelName } from '../recordings/channels.ts';
import { writeFileAtomically } from '../../support/output.ts';
import { Random } from '../../support/random.ts';
import { csvLine } from '../../support/text/csv-writer.ts';
import { EMOTIV_CHANNELS } from '../layouts/packed-format.ts';
import { MANIFEST_NAME } from '../manifests/manifest.ts';
import { drawTraits, synthesizeTrial } from './signal.ts';

interface SyntheticOptions {
  subjects?: number;
  trialsPerSubject?: number;
  seconds?: number;
  channels?: string[];
  sampleRate?: number;
  seed?: number;
}

/** Trials go round the four quadrants, so that even two of them differ in both ratings. */
function drawRatings(trial: number, random: Random): { valence: number; arousal: number } {
  const rating = (high: boolean): number => (high ? 6 : 1) + random.below(4);
  return { valence: rating(trial % 2 === 0), arousal: rating(trial % 4 === 0 || trial % 4 === 3) };
}

function recordingText(channels: string[], microvolts: Float64Array[]): string {
  const rows = Array.from(microvolts[0], (_, index) =>
    csvLine(microvolts.map((samples) => Math.round(100 * samples[index]) / 100)),
  );
  return csvLine(channels) + rows.join('');
}

/** Writes generated recordings and their manifest. The same options give the same files. */
export async function writeSyntheticDataset(
  folder: string,
  options: SyntheticOptions = {},
): Promise<void> {
  const { subjects = 4, trialsPerSubject = 4, seconds = 40, sampleRate = 128, seed = 1 } = options;
  const channels = (options.channels ?? EMOTIV_CHANNELS).map(canonicalChannelName);
  const size = { length: Math.round(seconds * sampleRate), sampleRate };
  const random = new Random(seed);
  let manifest = csvLine(['file', 'subject', 'trial', 'rate', 'valence', 'arousal', 'synthetic']);

  for (let person = 1; person <= subjects; person++) {
    const subject = `synthetic-${String(person).padStart(2, '0')}`;
    const traits = drawTraits(channels, random);
    for (let trial = 1; trial <= trialsPerSubject; trial++) {
      const { valence, arousal } = drawRatings(trial + person, random);
      const mood = { valence: (valence - 5) / 4, arousal: (arousal - 5) / 4 };
      const file = `${subject}-trial-${trial}.csv`;
      const microvolts = synthesizeTrial(traits, mood, size, random);
      await writeFileAtomically(join(folder, file), recordingText(channels, microvolts));
      manifest += csvLine([file, subject, trial, sampleRate, valence, arousal, 'yes']);
    }
  }
  // The manifest comes last, so that an interrupted run leaves no dataset with files missing.
  await writeFileAtomically(join(folder, MANIFEST_NAME), manifest);
}
