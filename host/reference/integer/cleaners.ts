import { saturate } from './arithmetic.ts';

/** The mean is rounded towards zero. */
export function removeMean(channels: Int32Array[]): Int32Array[] {
  const means = channels[0].map((_, i) =>
    Math.trunc(channels.reduce((sum, samples) => sum + samples[i], 0) / channels.length),
  );
  return channels.map((samples) => samples.map((sample, i) => saturate(sample - means[i], 32)));
}
