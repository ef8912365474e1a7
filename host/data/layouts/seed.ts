// SEED's Preprocessed_EEG: a file a session, a variable a clip, and the clips' labels in label.mat.

import { dirname, parse } from 'node:path';
import { canonicalChannelName } from '../recordings/channels.ts';
import { readMatFile } from '../formats/matlab/file.ts';
import { valuesOf, type MatValue } from '../formats/matlab/value.ts';
import { InputError } from '../../support/errors.ts';
import { locateFile } from '../datasets/locate.ts';
import { signalIn, type PackedFormat } from './packed-format.ts';

const CHANNELS = `FP1 FPZ FP2 AF3 AF4 F7 F5 F3 F1 FZ F2 F4 F6 F8 FT7 FC5 FC3 FC1 FCZ FC2 FC4 FC6 FT8
  T7 C5 C3 C1 CZ C2 C4 C6 T8 TP7 CP5 CP3 CP1 CPZ CP2 CP4 CP6 TP8 P7 P5 P3 P1 PZ P2 P4 P6 P8
  PO7 PO5 PO3 POZ PO4 PO6 PO8 CB1 O1 OZ O2 CB2`.split(/\s+/);
const CLIP = /_eeg(\d+)$/i;
/** For the codes -1, 0 and 1. */
const LABELS = ['negative', 'neutral', 'positive'];

async function readLabels(folder: string): Promise<string[]> {
  const remedy = "It has the labels of SEED's clips: put it beside the sessions.";
  const path = await locateFile(folder, 'label.mat', remedy);
  const labels = valuesOf((await readMatFile(path)).get('label')).map((code) => LABELS[code + 1]);
  if (labels.length > 0 && labels.every(Boolean)) return labels;
  throw new InputError(`${path} has no variable label of -1, 0 and 1. Use the one from SEED.`);
}

export const seed: PackedFormat = {
  name: 'SEED',
  fileName: /_\d{8}\.mat$/i,
  channels: CHANNELS.map(canonicalChannelName),
  sampleRate: 200,

  recognises: (shapes) =>
    [...shapes].some(([name, shape]) => CLIP.test(name) && shape[0] === CHANNELS.length),

  async list(file) {
    const labels = await readLabels(dirname(file));
    // The number in a name selects the label. As text, and in some files, 10 comes before 2.
    const clips = new Map<number, MatValue>();
    for (const [name, value] of await readMatFile(file)) {
      const clip = Number(CLIP.exec(name)?.[1]);
      if (Number.isNaN(clip)) continue;
      if (clips.has(clip) || !labels[clip - 1]) {
        throw new InputError(
          `${file} has ${name}, but label.mat labels the clips 1 to ${labels.length}, once each. ` +
            'Check that they belong together.',
        );
      }
      clips.set(clip, value);
    }
    const { name } = parse(file);
    const [, subject = name, date] = /^(.+)_(\d{8})$/.exec(name) ?? [];
    return labels.map((label, index) => ({
      subject,
      session: date,
      trial: `${date ? `${date}-` : ''}${index + 1}`,
      targets: { label },
      signal: signalIn(clips.get(index + 1), 'rows', { width: CHANNELS.length }),
    }));
  },
};
