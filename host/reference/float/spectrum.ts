// Power spectra in floating point: by a complex FFT of half the length, and by Welch's method.

import {
  addressOf,
  addressOfTable,
  inScratch,
  kernelsWithRoom,
  newSignal,
  withScratch,
} from './simd/scratch.ts';
import { energy } from './statistics.ts';

/** The twiddle factors of the two kernels of these names. */
type Twiddles = Record<'butterflies' | 'separate', Float64Array>;

const twiddlesBySize = new Map<number, Twiddles>();

function twiddleTable(count: number, angleOf: (index: number) => number): Float64Array {
  const angles = Array.from({ length: count }, (_, index) => angleOf(index));
  const pairs = angles.map((angle) => [Math.cos(angle), Math.sin(angle)]);
  return Float64Array.from(pairs.flatMap(([cos, sin]) => [cos, cos, -sin, sin]));
}

function twiddlesFor(size: number): Twiddles {
  const twiddles = twiddlesBySize.get(size) ?? {
    butterflies: twiddleTable(size >> 2, (k) => (-4 * Math.PI * k) / size),
    separate: twiddleTable((size >> 2) + 1, (k) => (-2 * Math.PI * k) / size - Math.PI / 2),
  };
  twiddlesBySize.set(size, twiddles);
  return twiddles;
}

function padded(signal: Float64Array, size: number): Float64Array {
  if (signal.length === size) return signal;
  const longer = newSignal(size).fill(0, signal.length);
  longer.set(signal);
  return longer;
}

/** Squared magnitudes of bins 0 to size / 2, after padding with zeros to `size`, a power of two. */
export function powerSpectrum(signal: Float64Array, size: number): Float64Array {
  if (!inScratch()) return withScratch(() => powerSpectrum(signal, size).slice());
  const { butterflies, separate } = twiddlesFor(size);
  const kernels = kernelsWithRoom(6 * size);
  const powers = newSignal(size / 2 + 1);
  withScratch(() => {
    const twiddles = addressOfTable(butterflies);
    const even = newSignal(size).byteOffset;
    const odd = newSignal(size).byteOffset;
    let bins = addressOf(padded(signal, size));
    for (let stride = 16; stride < 8 * size; stride *= 2) {
      const out = bins === even ? odd : even;
      kernels.butterflies(out, bins, 4 * size, stride, twiddles);
      bins = out;
    }
    kernels.separate(powers.byteOffset, bins, 8 * size, addressOfTable(separate));
  });
  return powers;
}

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
