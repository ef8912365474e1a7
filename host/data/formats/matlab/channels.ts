// Names the channels of a MATLAB array, and checks its sample rate.

import { InputError } from '../../../support/errors.ts';
import { canonicalChannelName } from '../../recordings/channels.ts';
import { isSampleRate, MAX_SAMPLE_RATE } from '../../recordings/format.ts';
import { findVoltages } from '../../recordings/labels.ts';
import type { Channel } from '../../recordings/recording.ts';

export function checkedRate(path: string, rate: number | undefined): number | undefined {
  if (rate === undefined || isSampleRate(rate)) return rate;
  throw new InputError(
    `${path} gives a sample rate of ${rate} Hz. Correct it: above 0 and up to ${MAX_SAMPLE_RATE}.`,
  );
}

/** Signals are numbered unless each has a label. `unit` is empty where the format has none. */
export function namedChannels(
  signals: Float64Array[],
  labels: string[],
  sampleRate: number,
  unit: 'uV' | '',
): { channels: Channel[]; ignored: string[] } {
  const unnamed = labels.length !== signals.length || labels.includes('');
  const kept = unnamed
    ? signals.map(() => true)
    : findVoltages(labels.map((name) => ({ name, unit })));
  const channels = signals.map((microvolts, index) => ({
    name: unnamed ? `ch${index + 1}` : canonicalChannelName(labels[index]),
    sampleRate,
    microvolts,
    unnamed,
    unitless: unit === '',
  }));
  return {
    channels: channels.filter((_, index) => kept[index]),
    ignored: channels.filter((_, index) => !kept[index]).map(({ name }) => name),
  };
}
