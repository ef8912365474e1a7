// DEAP's preprocessed files, one a subject: data is trials × channels × samples, and labels is
// trials × (valence, arousal, dominance, liking).

import { parse } from 'node:path';
import { damaged, readHead } from '../arrays/bytes.ts';
import { ArrayLoader } from '../arrays/load.ts';
import { bytesOf, stridesOf, type StoredArray, type StoredMatrix } from '../arrays/numbers.ts';
import { isPickle, readPickledArrays } from '../arrays/pickle/read.ts';
import { readMatFile } from '../formats/matlab/file.ts';
import type { PackedFormat } from './packed-format.ts';

/** The Geneva order, which the preprocessed files use for both sites. */
const CHANNELS = `Fp1 AF3 F3 F7 FC5 FC1 C3 T7 CP5 CP1 P3 P7 PO3 O1 Oz Pz
  Fp2 AF4 Fz F4 F8 FC6 FC2 Cz C4 T8 CP6 CP2 P4 P8 PO4 O2`.split(/\s+/);
const WITH_PERIPHERALS = 40;
const MAX_TRIALS = 4096;
const SAMPLE_RATE = 128;
const [BASELINE_SECONDS, CLIP_SECONDS] = [3, 60];

async function readArrays(file: string): Promise<StoredArray[]> {
  const pickled = isPickle(await readHead(file));
  const variables = pickled ? await readPickledArrays(file) : await readMatFile(file);
  return ['data', 'labels'].map((name) => {
    const array = variables.get(name);
    if (array && 'extent' in array) return array;
    throw damaged(file, `its ${name} is not an array of numbers`);
  });
}

function trialIn(data: StoredArray, index: number): StoredMatrix {
  const { type, littleEndian, extent, shape } = data;
  const [trialStride, channelStride, sampleStride] = stridesOf(data);
  const length = trialStride * bytesOf(type);
  const axes = { type, littleEndian, samples: shape[2], channelStride, sampleStride };
  // Where a trial lies in one piece, it is loaded without the others.
  if (!data.rowMajor || extent.store !== 'plain')
    return { ...axes, extent, firstByte: index * length };
  const offset = extent.offset + index * length;
  return { ...axes, extent: { ...extent, offset, length }, firstByte: 0 };
}

function readRatings(file: string, labels: StoredArray): Promise<Float64Array[]> {
  const { type, littleEndian, extent, shape } = labels;
  const [sampleStride, channelStride] = stridesOf(labels);
  const axes = { firstByte: 0, samples: shape[0], channelStride, sampleStride };
  return new ArrayLoader(file).channels({ type, littleEndian, extent, ...axes }, 3);
}

export const deap: PackedFormat = {
  name: 'DEAP',
  fileName: /^s\d+\.(?:dat|mat|pkl)$/i,
  channels: CHANNELS,
  sampleRate: SAMPLE_RATE,

  recognises(shapes) {
    const [data = [], labels = []] = [shapes.get('data'), shapes.get('labels')];
    const wide = data[1] === WITH_PERIPHERALS || data[1] === CHANNELS.length;
    return data.length === 3 && wide && data[2] > 0 && String(labels) === String([data[0], 4]);
  },

  async list(file, reporter) {
    const [data, labels] = await readArrays(file);
    if (data.shape[0] > MAX_TRIALS) throw damaged(file, `it claims over ${MAX_TRIALS} trials`);
    const [valence, arousal, dominance] = await readRatings(file, labels);
    const seconds = data.shape[2] / SAMPLE_RATE;
    const trimmed = seconds === CLIP_SECONDS;
    if (seconds !== BASELINE_SECONDS + CLIP_SECONDS) {
      reporter.warn(
        `${file} has trials of ${seconds} s, and DEAP's last ${BASELINE_SECONDS + CLIP_SECONDS} s. ` +
          (trimmed
            ? 'They are taken to have no baseline.'
            : `The first ${BASELINE_SECONDS} s are taken as the baseline.`),
      );
    }
    return Array.from(valence, (_, index) => ({
      subject: parse(file).name,
      trial: String(index + 1),
      targets: { valence: valence[index], arousal: arousal[index], dominance: dominance[index] },
      signal: trialIn(data, index),
      baseline: trimmed ? undefined : BASELINE_SECONDS,
    }));
  },
};
