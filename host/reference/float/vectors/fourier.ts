// The transform of a real signal, as one of half as many complex samples.

import { addressOf, inScratch, kernelsWithRoom, newSignal, withScratch } from './scratch.ts';

interface Turns {
  /** For the kernel `butterflies`. */
  halved: Float64Array;
  /** Cosine and sine of each bin, which part the even samples' transform from the odd ones'. */
  whole: Float64Array;
}

const turnsBySize = new Map<number, Turns>();

function turnsFor(size: number): Turns {
  const table = (
    count: number,
    of: (cos: number, sin: number) => number[],
    step: number,
  ): Float64Array =>
    Float64Array.from(
      Array.from({ length: count }, (_, k) => (2 * Math.PI * step * k) / size).flatMap((angle) =>
        of(Math.cos(angle), Math.sin(angle)),
      ),
    );
  const turns = turnsBySize.get(size) ?? {
    halved: table(size >> 2, (cos, sin) => [cos, cos, sin, -sin], 2),
    whole: table((size >> 2) + 1, (cos, sin) => [cos, sin], 1),
  };
  turnsBySize.set(size, turns);
  return turns;
}

/** Squared magnitudes of bins 0 to size / 2, after padding with zeros to `size`, a power of two. */
export function powerSpectrum(signal: Float64Array, size: number): Float64Array {
  if (!inScratch()) return withScratch(() => powerSpectrum(signal, size).slice());
  const half = size / 2;
  const { halved, whole } = turnsFor(size);
  const powers = newSignal(half + 1);
  withScratch(() => {
    const kernels = kernelsWithRoom(3 * size);
    const turns = addressOf(halved);
    let [bins, spare] = [newSignal(size), newSignal(size)];
    bins.fill(0, signal.length).set(signal);
    for (let stride = 16; stride < 8 * size; stride *= 2) {
      kernels.butterflies(spare.byteOffset, bins.byteOffset, 4 * size, stride, turns);
      [bins, spare] = [spare, bins];
    }
    separate(powers, bins, whole);
  });
  return powers;
}

const squared = (re: number, im: number): number => re * re + im * im;

/** Bins k and half - k both come from those two of the complex transform. */
function separate(powers: Float64Array, bins: Float64Array, turns: Float64Array): void {
  const half = powers.length - 1;
  for (let k = 0; 2 * k <= half; k++) {
    const mirror = 2 * ((half - k) & (half - 1));
    const evenRe = bins[2 * k] + bins[mirror];
    const evenIm = bins[2 * k + 1] - bins[mirror + 1];
    const oddRe = bins[2 * k + 1] + bins[mirror + 1];
    const oddIm = bins[mirror] - bins[2 * k];
    const turnedRe = turns[2 * k] * oddRe + turns[2 * k + 1] * oddIm;
    const turnedIm = turns[2 * k] * oddIm - turns[2 * k + 1] * oddRe;
    powers[k] = squared(evenRe + turnedRe, evenIm + turnedIm) / 4;
    powers[half - k] = squared(evenRe - turnedRe, evenIm - turnedIm) / 4;
  }
}
