import { InputError } from '../support/errors.ts';
import { listed } from '../text/hints.ts';
import { canonicalChannelName, isElectrode } from './channels.ts';
import { rounded } from './format.ts';
import type { Channel, Recording, Signal } from './recording.ts';
import { resampler, type Resampler } from './resample.ts';

/** Past these factors a rate is surely mistaken, or the channel is too slow to be EEG. */
const MAX_UPSAMPLING = 8;
const MAX_DOWNSAMPLING = 1000;

export interface Selection {
  channels: string[];
  sampleRate: number;
  startSeconds?: number;
  endSeconds?: number;
}

/** The electrodes, or all channels where none is named as one. */
export function eegChannels(channels: Channel[]): Channel[] {
  const has = (name: string): boolean => channels.some((channel) => channel.name === name);
  // BioSemi numbers its sockets A1, A2 … B1, B2 …, and socket C3 is not the electrode C3.
  const namedBySocket = has('A3') && has('B1');
  const electrodes = namedBySocket ? [] : channels.filter(({ name }) => isElectrode(name));
  return electrodes.length > 0 ? electrodes : channels;
}

/** The names of `eegChannels`, in the file's order. */
export function eegChannelNames(recording: Recording): string[] {
  return [...new Set(eegChannels(recording.channels).map(({ name }) => name))];
}

function findChannels({ path, channels }: Recording, names: string[]): Channel[] {
  const key = (name: string): string => canonicalChannelName(name).toLowerCase();
  const keys = channels.map(({ name }) => key(name));
  const missing = names.filter((name) => !keys.includes(key(name)));
  if (missing.length > 0) {
    throw new InputError(
      `${path} has no channel ${listed(missing)} (wanted ${listed(names)}; ` +
        `found ${listed(channels.map(({ name }) => name))}). Choose others with --channels.`,
    );
  }
  return names.map((name) => {
    const index = keys.indexOf(key(name));
    if (index === keys.lastIndexOf(key(name))) return channels[index];
    throw new InputError(
      `${path} has more than one channel named ${channels[index].name}. ` +
        'Rename one, or choose others with --channels.',
    );
  });
}

function cut(path: string, { microvolts, sampleRate }: Channel, span: Selection): Float64Array {
  const seconds = microvolts.length / sampleRate;
  const { startSeconds = 0, endSeconds = seconds } = span;
  const start = Math.round(startSeconds * sampleRate);
  const end = Math.round(endSeconds * sampleRate);
  if (start >= 0 && start < end && end <= microvolts.length) return microvolts.subarray(start, end);
  throw new InputError(
    `${path} lasts ${rounded(seconds)} s at ${rounded(sampleRate)} Hz, so it has no stretch from ` +
      `${startSeconds} s to ${span.endSeconds === undefined ? 'its end' : `${endSeconds} s`}. ` +
      'Check the start and end, which are in seconds, and the rate.',
  );
}

function checkedResampler(path: string, { name, sampleRate }: Channel, rate: number): Resampler {
  const factor = rate / sampleRate;
  if (factor <= MAX_UPSAMPLING && factor >= 1 / MAX_DOWNSAMPLING)
    return resampler(sampleRate, rate);
  throw new InputError(
    `${path} has ${name} at ${rounded(sampleRate)} Hz, too far from the ${rate} Hz that is ` +
      'needed. Check its sample rate, and that it holds raw EEG.',
  );
}

/** Picks channels by name, cuts and resamples. The result may share the recording's memory. */
export function selectSignal(recording: Recording, selection: Selection): Signal {
  const { path } = recording;
  const resamplers = new Map<number, Resampler>();
  const channels = findChannels(recording, selection.channels);
  const resampled = channels.map((channel) => {
    const resample =
      resamplers.get(channel.sampleRate) ?? checkedResampler(path, channel, selection.sampleRate);
    resamplers.set(channel.sampleRate, resample);
    return resample(cut(path, channel, selection));
  });
  // Channels of different rates can round to different lengths.
  const length = Math.min(...resampled.map((samples) => samples.length));
  return {
    sampleRate: selection.sampleRate,
    channels: selection.channels.map(canonicalChannelName),
    microvolts: resampled.map((samples) => samples.subarray(0, length)),
  };
}
