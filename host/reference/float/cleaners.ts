export function removeMean(channels: Float64Array[]): Float64Array[] {
  const means = channels[0].map(
    (_, i) => channels.reduce((sum, samples) => sum + samples[i], 0) / channels.length,
  );
  return channels.map((samples) => samples.map((sample, i) => sample - means[i]));
}
