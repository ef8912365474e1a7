// The FFT of a real signal, computed as a complex FFT of half the length.

import {
  addressOf,
  addressOfTable,
  inScratch,
  kernelsWithRoom,
  newSignal,
  withScratch,
} from './scratch.ts';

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
