// Wraps the SIMD kernels as functions of arrays.

import { SPLIT_OVERRUN } from './kernels/filters.ts';
import {
  addressOf,
  addressOfTable,
  inScratch,
  kernelsWithRoom,
  newSignal,
  withScratch,
} from './scratch.ts';

/** output[i] = Σ taps[k] input[i + taps.length - 1 - k], wherever all of those inputs exist. */
export function convolve(input: Float64Array, taps: Float64Array): Float64Array {
  if (!inScratch()) return withScratch(() => convolve(input, taps).slice());
  const kernels = kernelsWithRoom(2 * input.length + taps.length);
  const newest = addressOf(input) + taps.byteLength - 8;
  const weights = addressOf(taps);
  // The output is allocated last, since the kernel writes past its end.
  const output = newSignal(input.length - taps.length + 1);
  const weightsEnd = weights + taps.byteLength;
  kernels.convolve(output.byteOffset, output.byteLength, newest, weights, weightsEnd);
  return output;
}

/** `convolve` decimated by 2, for two filters whose taps are interleaved in a constant table. */
export function split(input: Float64Array, tapPairs: Float64Array): Float64Array[] {
  if (!inScratch()) return withScratch(() => split(input, tapPairs).map((band) => band.slice()));
  const taps = tapPairs.length / 2;
  const length = Math.floor((input.length - taps) / 2) + 1;
  const kernels = kernelsWithRoom(input.length + 2 * (taps + length + SPLIT_OVERRUN));
  const newest = addressOf(input) + 8 * (taps - 1);
  const weights = addressOfTable(tapPairs);
  const first = newSignal(length, SPLIT_OVERRUN);
  const second = newSignal(length);
  const gap = second.byteOffset - first.byteOffset;
  kernels.split(first.byteOffset, 8 * length, newest, weights, weights + 16 * taps, gap);
  return [first, second];
}

/** The variances of the signal, of its first differences and of its second differences. */
export function variancesOfDifferences(signal: Float64Array): number[] {
  const { length } = signal;
  const last = length - 1;
  return withScratch(() => {
    const kernels = kernelsWithRoom(length);
    const at = addressOf(signal);
    const mean = kernels.sum(at, 8 * length) / length;
    // The sums of differences telescope.
    const meanSlope = (signal[last] - signal[0]) / (length - 1);
    const meanBend = (signal[last] - signal[last - 1] - (signal[1] - signal[0])) / (length - 2);
    return [
      kernels.sumDeviations(at, 8 * length, mean) / length,
      kernels.sumSlopeDeviations(at, 8 * (length - 1), meanSlope) / (length - 1),
      kernels.sumBendDeviations(at, 8 * (length - 2), meanBend) / (length - 2),
    ];
  });
}

/** Shannon entropy in bits, -Σ p log2 p, of the normalised powers. Zero if all are zero. */
export function entropy(powers: Float64Array): number {
  return withScratch(() => {
    const kernels = kernelsWithRoom(powers.length);
    const at = addressOf(powers);
    const total = kernels.sum(at, powers.byteLength);
    return total > 0 ? 0 - kernels.sumInformation(at, powers.byteLength, total) : 0;
  });
}

export function energy(signal: Float64Array): number {
  return withScratch(() =>
    kernelsWithRoom(signal.length).sumDeviations(addressOf(signal), signal.byteLength, 0),
  );
}

/** `entropy` of the signal's squares. */
export function energyEntropy(signal: Float64Array): number {
  return withScratch(() => {
    const kernels = kernelsWithRoom(signal.length);
    const [at, bytes] = [addressOf(signal), signal.byteLength];
    const total = kernels.sumDeviations(at, bytes, 0);
    return total > 0 ? 0 - kernels.sumSquaresInformation(at, bytes, total) : 0;
  });
}
