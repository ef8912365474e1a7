// AMIGOS's preprocessed files, one a participant: a cell of signals and a cell of ratings.

import { parse } from 'node:path';
import { readMatFile } from '../formats/matlab/file.ts';
import { cellsOf, valuesOf } from '../formats/matlab/value.ts';
import { EMOTIV_CHANNELS, signalIn, type PackedFormat } from './packed-format.ts';

const VARIABLES = ['joined_data', 'labels_selfassessment'];
/** Two of ECG and one of skin conductance follow the EEG. */
const COLUMNS = { width: 17, eeg: EMOTIV_CHANNELS.length };
const BASELINE_SECONDS = 5;

export const amigos: PackedFormat = {
  name: 'AMIGOS',
  fileName: /^Data_Preprocessed_P\d+\.mat$/i,
  channels: EMOTIV_CHANNELS,
  sampleRate: 128,
  scansSignals: true,

  recognises: (shapes) => VARIABLES.every((name) => shapes.has(name)),

  async list(file) {
    const wanted = ([name]: string[]): boolean => VARIABLES.includes(name);
    const variables = await readMatFile(file, { wanted, findMissing: true });
    const [signals, ratings] = VARIABLES.map((name) => cellsOf(variables.get(name)));
    return Array.from({ length: Math.max(signals.length, ratings.length) }, (_, index) => {
      // Arousal comes first, the reverse of DEAP.
      const [arousal = NaN, valence = NaN, dominance = NaN] = valuesOf(ratings[index]);
      return {
        subject: parse(file).name.replace(/^Data_Preprocessed_/i, ''),
        trial: String(index + 1),
        targets: { valence, arousal, dominance },
        signal: signalIn(signals[index], 'columns', COLUMNS),
        baseline: BASELINE_SECONDS,
      };
    });
  },
};
