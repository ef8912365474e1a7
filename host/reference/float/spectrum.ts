// Power spectra by Welch's method, in floating point.

import { powerSpectrum } from './simd/fourier.ts';
import { newSignal } from './simd/scratch.ts';
import { energy } from './statistics.ts';

export { powerSpectrum };

/** The periodic Hann window. */
export function hann(size: number): Float64Array {
  return Float64Array.from({ length: size }, (_, i) => Math.sin((Math.PI * i) / size) ** 2);
}

export function segmentCount(samples: number, size: number, hop: number): number {
  return Math.floor((samples - size) / hop) + 1;
}

/**
 * The power in each bin between 0 Hz and half the rate, averaged over tapered segments: the
 * density of `scipy.signal.welch` without detrending, times the width of a bin.
 */
export function meanSpectrum(signal: Float64Array, taper: Float64Array, hop: number): Float64Array {
  const size = taper.length;
  const segments = segmentCount(signal.length, size, hop);
  const scale = 2 / (size * energy(taper) * segments);
  const [powers, tapered] = [newSignal(size / 2 + 1).fill(0), newSignal(size)];
  for (let segment = 0; segment < segments; segment++) {
    for (let i = 0; i < size; i++) tapered[i] = taper[i] * signal[segment * hop + i];
    const spectrum = powerSpectrum(tapered, size);
    for (let bin = 0; bin < powers.length; bin++) powers[bin] += spectrum[bin] * scale;
  }
  return powers;
}
