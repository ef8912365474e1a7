// Writes synthetic datasets whose right verdict is known: white noise, with or without a rhythm
// that follows the label. Gains vary as an electrode's contact does, so that a model can recognise
// a person, a session or a recording even where there is nothing to learn.

import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../host/support/random.ts';
import { csvLine } from '../host/support/text/csv-writer.ts';

const RATE = 128;
const CHANNELS = ['F3', 'F4', 'O1', 'O2'];
const NOISE_MICROVOLTS = 10;
const ALPHA_HZ = 10;
/** The standard deviations of a gain's logarithm. */
const GAIN_SPREAD = { person: 0.2, session: 0.1, recording: 0.1 };

export interface Design {
  people?: number;
  sessions?: number;
  /** In each session. Their labels go round in turn. */
  trials: number;
  seconds: number;
  /** For each label, the amplitude of its 10 Hz rhythm in µV. All zeros give noise. */
  alpha: number[];
  /** A session is one recording, in which the trials follow one another. */
  isUncut?: boolean;
}

export const NOISE: Design = { trials: 12, seconds: 30, alpha: [0, 0, 0] };
export const EFFECT: Design = { ...NOISE, alpha: [0, 10, 30] };

/** EDF's data records, of a second each, in steps of 1/32 µV. */
function records(seconds: number, alpha: number, gains: number[], random: Random): Buffer {
  const phases = gains.map(() => 2 * Math.PI * random.uniform());
  const bytes = Buffer.alloc(2 * seconds * gains.length * RATE);
  for (let at = 0; at < bytes.length / 2; at++) {
    const channel = Math.floor(at / RATE) % gains.length;
    const rhythm = alpha * Math.sin((2 * Math.PI * ALPHA_HZ * at) / RATE + phases[channel]);
    const microvolts = gains[channel] * (NOISE_MICROVOLTS * random.normal() + rhythm);
    bytes.writeInt16LE(Math.round(32 * microvolts), 2 * at);
  }
  return bytes;
}

/** EDF is read many times faster than CSV, which counts over thousands of files. */
function edfHeader(seconds: number): Buffer {
  const fields = (width: number, ...values: (string | number)[]): string =>
    values.map((value) => String(value).padEnd(width)).join('');
  const each = (width: number, value: string | number): string =>
    fields(width, value).repeat(CHANNELS.length);
  return Buffer.from(
    [
      fields(8, 0) + fields(80, 'X', 'X') + fields(8, '01.01.00', '00.00.00'),
      fields(8, 256 * (1 + CHANNELS.length)) + fields(44, '') + fields(8, seconds, 1),
      fields(4, CHANNELS.length) + fields(16, ...CHANNELS) + each(80, '') + each(8, 'uV'),
      each(8, -1000) + each(8, 1000) + each(8, -32_000) + each(8, 32_000),
      each(80, '') + each(8, RATE) + each(32, ''),
    ].join(''),
  );
}

export function writeDesign(folder: string, design: Design, seed: number): string {
  const { people = 1, sessions = 1, trials, seconds, alpha, isUncut } = design;
  const random = new Random(seed);
  const varied = (gains: number[], spread: number): number[] =>
    gains.map((gain) => gain * Math.exp(spread * random.normal()));
  const ones = CHANNELS.map(() => 1);
  const files = new Map<string, Buffer[]>();
  let manifest = 'file,subject,session,trial,start,end,label,synthetic\n';
  for (let person = 1; person <= people; person++) {
    const ofPerson = varied(ones, people > 1 ? GAIN_SPREAD.person : 0);
    for (let session = 1; session <= sessions; session++) {
      const ofSession = varied(ofPerson, sessions > 1 ? GAIN_SPREAD.session : 0);
      let gains = ofSession;
      for (let trial = 0; trial < trials; trial++) {
        // Within one recording the gains drift, so that neighbouring trials are alike.
        gains = varied(isUncut ? gains : ofSession, GAIN_SPREAD.recording);
        const file = `p${person}-s${session}${isUncut ? '' : `-t${trial}`}.edf`;
        const label = trial % alpha.length;
        files.set(file, [
          ...(files.get(file) ?? []),
          records(seconds, alpha[label], gains, random),
        ]);
        const start = isUncut ? trial * seconds : 0;
        const names = [`p${person}`, `s${session}`, `t${trial}`];
        manifest += csvLine([file, ...names, start, start + seconds, 'abc'[label], 'yes']);
      }
    }
  }
  mkdirSync(folder, { recursive: true });
  for (const [file, parts] of files)
    writeFileSync(join(folder, file), Buffer.concat([edfHeader(parts.length * seconds), ...parts]));
  writeFileSync(join(folder, 'trials.csv'), manifest);
  return folder;
}
