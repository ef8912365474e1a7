// Encodes a signal's channels, rate and scale for the wire, and checks a source against a model.

import { type SignalFormat, toRatio } from '../../reference/resampling/signal-format.ts';
import { InputError } from '../../support/errors.ts';
import { pack, unsignedWords } from '../../support/bytes.ts';

const MAX_CHANNELS = 128;
const MAX_NAME_BYTES = 31;
const RATIOS_BYTES = 16;
/** The rates that a board converts, as multiples of the model's. */
export const SLOWEST_SOURCE = 1 / 4;
export const FASTEST_SOURCE = 16;

export function encodeSignalFormat(format: SignalFormat): Buffer {
  const { channels } = format;
  if (channels.length < 1 || channels.length > MAX_CHANNELS) {
    throw new InputError(
      `A board takes 1 to ${MAX_CHANNELS} channels, not ${channels.length}. ` +
        'Choose some with --channels.',
    );
  }
  const names = channels.flatMap((channel) => {
    const name = Buffer.from(channel);
    if (name.length < 1 || name.length > MAX_NAME_BYTES) {
      throw new InputError(
        `The channel name "${channel}" has ${name.length} bytes, and a board takes 1 to ` +
          `${MAX_NAME_BYTES}. Rename the channel.`,
      );
    }
    return [Buffer.of(name.length), name];
  });
  const rate = toRatio(format.sampleRate, 'sample rate');
  return pack([...rate, ...toRatio(format.microvoltsPerCount, 'scale')], Buffer.concat(names));
}

/** Undefined if the bytes are not a valid signal format. */
export function decodeSignalFormat(bytes: Buffer): SignalFormat | undefined {
  const terms = unsignedWords(bytes.subarray(0, RATIOS_BYTES));
  if (bytes.length <= RATIOS_BYTES || terms.includes(0)) return undefined;
  const channels: string[] = [];
  for (let at = RATIOS_BYTES; at < bytes.length; at += 1 + bytes[at]) {
    const end = at + 1 + bytes[at];
    if (bytes[at] === 0 || bytes[at] > MAX_NAME_BYTES || end > bytes.length) return undefined;
    if (channels.push(bytes.toString('utf8', at + 1, end)) > MAX_CHANNELS) return undefined;
  }
  return { sampleRate: terms[0] / terms[1], microvoltsPerCount: terms[2] / terms[3], channels };
}

/** Why a board cannot feed `model` from `source`, if the host can tell, with the remedy. */
export function describeMismatch(source: SignalFormat, model: SignalFormat): string | undefined {
  const missing = model.channels.filter((name) => !source.channels.includes(name));
  if (missing.length > 0) {
    return (
      `the sample source has no ${missing.join(', ')} (the model needs ` +
      `${model.channels.join(', ')}; the source has ${source.channels.join(', ')}). ` +
      "Train on the source's channels with --channels, check the firmware's setting electrodes, or use another source"
    );
  }
  const [slowest, fastest] = [SLOWEST_SOURCE, FASTEST_SOURCE].map((by) => by * model.sampleRate);
  if (source.sampleRate < slowest || source.sampleRate > fastest) {
    return (
      `the model needs ${model.sampleRate} Hz, and the sample source gives ` +
      `${source.sampleRate} Hz. A board converts from ${slowest} to ${fastest} Hz for it. ` +
      `Use such a source, or a recipe at the source's rate; \`emulate\` takes --resample ${model.sampleRate}`
    );
  }
  return undefined;
}
