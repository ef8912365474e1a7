import { InputError } from '../support/errors.ts';
import { readFileWithin } from '../support/files.ts';
import { silentReporter, type Reporter } from '../support/reporter.ts';
import { listed } from '../text/hints.ts';
import { csvFormat } from './csv.ts';
import { edfFormat } from './edf.ts';
import { foreignKind } from './foreign.ts';
import {
  isSampleRate,
  MAX_RECORDING_BYTES,
  MAX_SAMPLE_RATE,
  type RecordingFormat,
} from './format.ts';
import { applyNames, applyUnit } from './given.ts';
import type { Recording } from './recording.ts';
import { eegChannels } from './signal.ts';

/** The first that recognises a file reads it, so CSV, which takes any text, comes last. */
const FORMATS: RecordingFormat[] = [edfFormat, csvFormat];

/** No amplifier is this quiet, while EEG in volts stays far below it. */
const LEAST_PLAUSIBLE_MICROVOLTS = 0.02;

export interface ReadOptions {
  /** For a file that states none. One that contradicts the file is an error. */
  sampleRate?: number;
  /** For channels that the file does not name, in its order. `-` leaves one out. */
  channelNames?: string[];
  /** For channels that state none: `uV`, `mV`, `V`, or a number of µV per count. */
  unit?: string;
  reporter?: Reporter;
}

function warnOfScale({ path, channels }: Recording, reporter: Reporter): void {
  let swing = 0;
  for (const { microvolts } of eegChannels(channels)) {
    for (const value of microvolts) {
      swing = Math.max(swing, Math.abs(value - microvolts[0]));
      if (swing >= LEAST_PLAUSIBLE_MICROVOLTS) return;
    }
  }
  if (swing === 0) return;
  reporter.warn(
    `${path} varies by only ${swing.toPrecision(2)} µV. If its values are volts, ` +
      'say so in its header, as in "F3 (V)".',
  );
}

/** Reads a whole recording into memory, in µV, with at least one channel and one sample. */
export async function readRecording(path: string, options: ReadOptions = {}): Promise<Recording> {
  const { sampleRate, channelNames, unit, reporter = silentReporter } = options;
  if (sampleRate !== undefined && !isSampleRate(sampleRate)) {
    throw new InputError(
      `${sampleRate} Hz cannot be the sample rate of ${path}. ` +
        `Give a rate above 0 and up to ${MAX_SAMPLE_RATE}.`,
    );
  }
  const bytes = await readFileWithin(path, MAX_RECORDING_BYTES);
  if (bytes.length === 0) throw new InputError(`${path} is empty. Copy or export it again.`);
  const format = FORMATS.find((candidate) => candidate.recognises(bytes));
  // Some foreign formats are text too, and must not be taken for a table.
  const foreign = foreignKind(bytes);
  if (!format || (foreign && format === csvFormat)) {
    throw new InputError(
      `${path} is ${foreign ?? 'binary data, or damaged text'}, which eegforge does not read. ` +
        `Export the recording as ${FORMATS.map(({ name }) => name).join(' or ')}.`,
    );
  }
  const recording = await format.read({ path, bytes, sampleRate, channelNames, reporter });
  recording.format ??= format.name;
  if (recording.channels.length === 0) {
    throw new InputError(
      `${path} holds no EEG: none of ${listed(recording.ignored ?? [])} is a signal in volts. ` +
        'Check that it is the right file.',
    );
  }
  applyNames(recording, channelNames, reporter);
  applyUnit(recording, unit, reporter);
  warnOfScale(recording, reporter);
  return recording;
}
