// Statistics of a signal in floating point: means, variances, entropies and measures of its shape.

import { energy, energyEntropy, entropy, variancesOfDifferences } from './simd/loops.ts';
import { countExtrema } from '../extrema.ts';

export { energy, energyEntropy, entropy };

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

/** Of an even count, the lower of the two middle values. NaN if there are none. */
export function median(values: Float64Array): number {
  return values.toSorted()[(values.length - 1) >> 1] ?? NaN;
}

/** The population variance. */
export function variance(values: ArrayLike<number>): number {
  const centre = mean(values);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += (values[i] - centre) ** 2;
  return sum / values.length;
}

/** Activity, mobility (per sample) and complexity. A ratio of zeros counts as zero. */
export function hjorth(signal: Float64Array): number[] {
  const [activity, slope, bend] = variancesOfDifferences(signal);
  const mobility = activity > 0 ? Math.sqrt(slope / activity) : 0;
  return [activity, mobility, mobility > 0 ? Math.sqrt(bend / slope) / mobility : 0];
}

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

/** The number of samples per local extremum. */
export function oscillation(signal: Float64Array): number {
  return signal.length / Math.max(countExtrema(signal), 1);
}

/** Least-squares weights that give the slope of log2(curve length) against log2(1 / lag). */
export function slopeWeights(maxLag: number): number[] {
  const places = Array.from({ length: maxLag }, (_, at) => -Math.log2(at + 1));
  const [centre, spread] = [mean(places), variance(places) * maxLag];
  return places.map((place) => (place - centre) / spread);
}

function curveLength(signal: Float64Array, lag: number): number {
  let sum = 0;
  for (let first = 0; first < lag; first++) {
    let length = 0;
    for (let i = first + lag; i < signal.length; i += lag)
      length += Math.abs(signal[i] - signal[i - lag]);
    sum += length / Math.floor((signal.length - 1 - first) / lag);
  }
  return (sum * (signal.length - 1)) / lag ** 3;
}

/** Higuchi's fractal dimension, or 0 where a curve has no length. */
export function higuchi(signal: Float64Array, weights: number[]): number {
  const slope = weights.reduce(
    (sum, weight, at) => sum + weight * Math.log2(curveLength(signal, at + 1)),
    0,
  );
  return Number.isFinite(slope) ? slope : 0;
}
