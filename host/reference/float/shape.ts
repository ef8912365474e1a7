// Waveform features in floating point: oscillation and Higuchi's fractal dimension.

import { countExtrema } from '../extrema.ts';
import { mean, variance } from './statistics.ts';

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
