// Entropy features in floating point.

import { energyEntropy, mean, variance } from './statistics.ts';

/** In nats, of a Gaussian with the signal's variance, or with `leastVariance` if that is more. */
export function differentialEntropy(signal: Float64Array, leastVariance: number): number {
  return Math.log(2 * Math.PI * Math.E * Math.max(variance(signal), leastVariance)) / 2;
}

/** -Σ p ln p of the squares, which are not normalised. */
export function rawEntropy(signal: Float64Array): number {
  let sum = 0;
  for (const sample of signal) {
    const power = sample * sample;
    if (power > 0) sum -= power * Math.log(power);
  }
  return sum;
}

/** The mean entropy of equal pieces, in bits. Samples left over at the end are unused. */
export function piecewiseEntropy(signal: Float64Array, pieces: number): number {
  const length = Math.floor(signal.length / pieces);
  return mean(
    Array.from({ length: pieces }, (_, piece) =>
      energyEntropy(signal.subarray(piece * length, (piece + 1) * length)),
    ),
  );
}
