// Artefact removal in floating point: common average, adaptive cancelling and wavelet thresholds.

import { convolveTail } from './filters.ts';
import { energy } from './statistics.ts';

export function removeMean(channels: Float64Array[]): Float64Array[] {
  const means = channels[0].map(
    (_, i) => channels.reduce((sum, samples) => sum + samples[i], 0) / channels.length,
  );
  return channels.map((samples) => samples.map((sample, i) => sample - means[i]));
}

/** A floor on the reference's power, in µV², so that a silent reference cannot cause huge steps. */
const LEAST_POWER = 100 ** 2;

/** The error is clipped to this many µV, so that a blink or a jolt cannot upset the weights. */
const LARGEST_ERROR = 128;

/**
 * Normalised least mean squares. A step is divided by the reference's power over `memory` samples
 * as well as by its present energy, which alone would make the steps largest between heartbeats.
 */
export function cancelReference(
  signal: Float64Array,
  reference: Float64Array,
  taps: number,
  memory: number,
): Float64Array {
  const [recent, weights] = [new Float64Array(taps), new Float64Array(taps)];
  let power = 0;
  return signal.map((sample, i) => {
    recent.copyWithin(1, 0)[0] = reference[i];
    power += (reference[i] ** 2 - power) / memory;
    const error = weights.reduce((rest, weight, k) => rest - weight * recent[k], sample);
    const divisor = Math.max(power, LEAST_POWER) * taps * memory + energy(recent);
    const step = Math.min(Math.max(error, -LARGEST_ERROR), LARGEST_ERROR) / divisor;
    for (let k = 0; k < taps; k++) weights[k] += step * recent[k];
    return error;
  });
}

function delayed(signal: Float64Array, samples: number): Float64Array {
  return signal.map((_, i) => (i < samples ? 0 : signal[i - samples]));
}

function filtered(signal: Float64Array, taps: Float64Array): Float64Array {
  const padded = new Float64Array(taps.length + signal.length);
  padded.set(signal, taps.length);
  return convolveTail(padded, taps, signal.length);
}

/**
 * Zeroes the coefficients above a threshold in the deepest level of an undecimated Haar transform,
 * whose wavelet is two spans long. The result is late by that length, less a sample.
 */
export function thresholdWavelet(
  signal: Float64Array,
  span: number,
  threshold: number,
): Float64Array {
  const [approximation, detail] = [1, -1].map((sign) => {
    const taps = new Float64Array(2 * span).map((_, k) => (k < span ? 1 : sign) / (2 * span));
    const large = filtered(signal, taps).map((value) => (Math.abs(value) > threshold ? value : 0));
    return filtered(large, taps.toReversed());
  });
  return delayed(signal, 2 * span - 1).map((sample, i) => sample - approximation[i] - detail[i]);
}
