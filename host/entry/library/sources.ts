// What the library and the command line both make of their options for reading data.

import { join } from 'node:path';
import { cacheFolder } from '../../support/cache.ts';
import type { DatasetOptions } from '../../data/open-dataset.ts';
import { FeatureCache } from '../../pipeline/extraction/feature-cache.ts';
import type { SourceOptions } from '../../pipeline/extraction/feature-source.ts';
import { readRecording } from '../../data/formats/read.ts';
import type { Signal } from '../../data/recordings/recording.ts';
import { eegChannels, selectSignal } from '../../data/recordings/signal.ts';
import type { DataOptions, Reporter, TrainOptions } from './types.ts';

/** A hash of the sources, which the bundler fills in. */
declare const SOURCE_HASH: string;

export function datasetOptionsOf(options: DataOptions, reporter: Reporter): DatasetOptions {
  const { rate, ratingScale, channelNames, unit, ratings } = options;
  return { sampleRate: rate, ratingScale, channelNames, unit, ratings, reporter };
}

export function sourceOptionsOf(
  { channels, cache }: Pick<TrainOptions, 'channels' | 'cache'>,
  reporter: Reporter,
): SourceOptions {
  const folder = join(cacheFolder(), 'features');
  return {
    channels,
    cache: cache ? new FeatureCache(folder, SOURCE_HASH, reporter) : undefined,
    reporter,
  };
}

/** Every channel that has the rate of the recording's EEG, for an emulator to play. */
export async function readReplay(
  path: string,
  options: DataOptions & { resample?: number },
  reporter: Reporter,
): Promise<Signal> {
  const recording = await readRecording(path, datasetOptionsOf(options, reporter));
  const [{ sampleRate }] = eegChannels(recording.channels);
  const channels = recording.channels
    .filter((channel) => channel.sampleRate === sampleRate)
    .map(({ name }) => name);
  return selectSignal(recording, { channels, sampleRate: options.resample ?? sampleRate });
}
