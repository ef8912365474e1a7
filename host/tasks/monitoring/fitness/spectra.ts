// The spectra and tones of short pieces of raw signal, which still have their offset and drift.

import { hann, powerSpectrum } from '../../../reference/float/spectrum.ts';
import { energy, mean } from '../../../reference/float/statistics.ts';

/** In µV²/Hz, at multiples of `binHz`. */
export interface Density {
  binHz: number;
  values: Float64Array;
}

const tapers = new Map<number, Float64Array>();

function taperOf(length: number): Float64Array {
  const taper = tapers.get(length) ?? hann(length);
  tapers.set(length, taper);
  return taper;
}

/** Without its straight line, since a fresh electrode drifts by far more than its EEG. */
function tapered(samples: Float64Array): Float64Array {
  const { length } = samples;
  const [centre, middle, taper] = [mean(samples), (length - 1) / 2, taperOf(length)];
  const moment = samples.reduce((sum, value, at) => sum + (value - centre) * (at - middle), 0);
  const slope = moment / ((length ** 3 - length) / 12 || 1);
  return samples.map((value, at) => (value - centre - slope * (at - middle)) * taper[at]);
}

export function densityOf(samples: Float64Array, rate: number): Density {
  const size = 2 ** Math.max(3, Math.ceil(Math.log2(samples.length)));
  const scale = 2 / (rate * energy(taperOf(samples.length)));
  return {
    binHz: rate / size,
    values: powerSpectrum(tapered(samples), size).map((it) => it * scale),
  };
}

/** In µV². */
export function bandPower({ binHz, values }: Density, [low, high]: readonly number[]): number {
  const bins = values.subarray(Math.ceil(low / binHz), Math.floor(high / binHz) + 1);
  return binHz * bins.reduce((sum, value) => sum + value, 0);
}

/** The cosine of this many cycles a sample that the signal holds, and its phase at the start. */
export function toneIn(
  samples: Float64Array,
  cycles: number,
): { amplitude: number; phase: number } {
  let [real, imaginary] = [0, 0];
  tapered(samples).forEach((value, at) => {
    real += value * Math.cos(2 * Math.PI * cycles * at);
    imaginary -= value * Math.sin(2 * Math.PI * cycles * at);
  });
  // The taper's mean is a half.
  const amplitude = (4 * Math.hypot(real, imaginary)) / samples.length;
  return { amplitude, phase: Math.atan2(imaginary, real) };
}
