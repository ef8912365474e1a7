// DREAMER.mat: one struct, which holds every subject in one compressed stream.

import type { StoredMatrix } from '../arrays/numbers.ts';
import { canonicalChannelName } from '../recordings/channels.ts';
import { readMatFile } from '../formats/matlab/file.ts';
import { cellsOf, fieldsOf, scalarOf, textsOf, valuesOf } from '../formats/matlab/value.ts';
import type { MatFields } from '../formats/matlab/value.ts';
import { InputError } from '../../support/errors.ts';
import { EMOTIV_CHANNELS, signalIn } from './packed-format.ts';
import type { PackedTrial, PackedFormat, Unusable } from './packed-format.ts';

const SAMPLE_RATE = 128;

/**
 * Gives a subject's signals one shared extent. A zlib stream cannot seek back, and each trial lies
 * far after its baseline, so loading them singly would inflate the file anew for each pair.
 */
function loadTogether(signals: (StoredMatrix | Unusable)[]): void {
  const parts = signals.flatMap((matrix) =>
    'extent' in matrix && matrix.extent.store === 'zlib' ? [{ matrix, ...matrix.extent }] : [],
  );
  const first = parts.reduce((least, { offset }) => Math.min(least, offset), Infinity);
  const end = parts.reduce((most, { offset, length }) => Math.max(most, offset + length), 0);
  for (const { matrix, offset, stream } of parts) {
    matrix.extent = { store: 'zlib', offset: first, length: end - first, stream };
    matrix.firstByte = offset - first;
  }
}

function trialsOf(person: MatFields, subject: string): PackedTrial[] {
  const eeg = fieldsOf(person.get('EEG'));
  const [stimuli, rests] = [cellsOf(eeg.get('stimuli')), cellsOf(eeg.get('baseline'))];
  const [valence, arousal, dominance] = ['Valence', 'Arousal', 'Dominance'].map((name) =>
    valuesOf(person.get(`Score${name}`)),
  );
  const size = { width: EMOTIV_CHANNELS.length };
  const length = Math.max(stimuli.length, valence.length, 1);
  const trials = Array.from({ length }, (_, at) => ({
    subject,
    trial: String(at + 1),
    targets: {
      valence: valence[at] ?? NaN,
      arousal: arousal[at] ?? NaN,
      dominance: dominance[at] ?? NaN,
    },
    signal: signalIn(stimuli[at], 'columns', size),
    baseline: signalIn(rests[at], 'columns', size),
  }));
  loadTogether(trials.flatMap(({ signal, baseline }) => [signal, baseline]));
  return trials;
}

function checkRecorder(file: string, root: MatFields): void {
  const rate = scalarOf(root.get('EEG_SamplingRate')) ?? SAMPLE_RATE;
  const names = textsOf(root.get('EEG_Electrodes')).map(canonicalChannelName).join(' ');
  if (rate === SAMPLE_RATE && ['', EMOTIV_CHANNELS.join(' ')].includes(names)) return;
  throw new InputError(
    `${file} gives another rate or other electrodes than DREAMER's (${SAMPLE_RATE} Hz; ` +
      `${EMOTIV_CHANNELS.join(' ')}). Use the file as published.`,
  );
}

export const dreamer: PackedFormat = {
  name: 'DREAMER',
  fileName: /^dreamer.*\.mat$/i,
  channels: EMOTIV_CHANNELS,
  sampleRate: SAMPLE_RATE,
  ratingScale: { min: 1, max: 5 },
  scansSignals: true,

  recognises: (shapes) => shapes.has('DREAMER'),

  async list(file) {
    const wanted = (names: string[]): boolean => names[0] === 'DREAMER' && !names.includes('ECG');
    const root = fieldsOf((await readMatFile(file, { wanted, findMissing: true })).get('DREAMER'));
    checkRecorder(file, root);
    const data = root.get('Data');
    const people = data?.kind === 'struct' ? data.items : cellsOf(data).map(fieldsOf);
    return people.flatMap((person, index) => trialsOf(person, String(index + 1)));
  },
};
