// The inner loops of the float reference, on two doubles at a time. Addresses and lengths are in
// bytes. No step is fused, so all machines give the same bits.

import { assembled } from '../../../support/wat.ts';
import { filterKernels } from './kernels/filters.ts';
import { constantsSegment, PASS_BYTES } from './kernels/pairs.ts';
import { sumKernels } from './kernels/sums.ts';
import { transformKernels } from './kernels/transform.ts';

type SumAbout = (at: number, bytes: number, centre: number) => number;

export interface Kernels {
  convolve(out: number, bytes: number, newest: number, taps: number, tapsEnd: number): void;
  /** Every second output of two filters whose taps alternate. The second's lie `gap` further on. */
  split(
    out: number,
    bytes: number,
    newest: number,
    taps: number,
    tapsEnd: number,
    gap: number,
  ): void;
  sum(at: number, bytes: number): number;
  /** Of the squared deviations of the samples, of their differences, and of those differences'. */
  sumDeviations: SumAbout;
  sumSlopeDeviations: SumAbout;
  sumBendDeviations: SumAbout;
  /** Of p log2 p, where p is a sample over the total. */
  sumInformation(at: number, bytes: number, total: number): number;
  /** The same, where p is a sample's square over the total. */
  sumSquaresInformation(at: number, bytes: number, total: number): number;
  /** One pass of Stockham's FFT on complex samples. `bytes` is of half of them. */
  butterflies(out: number, at: number, bytes: number, stride: number, twiddles: number): void;
  /** A real signal's powers, from the `bytes` of the transform of its samples taken in pairs. */
  separate(out: number, at: number, bytes: number, twiddles: number): void;
}

/** A kernel may read so far past its input, and a convolution may write so far past its output. */
export const OVERRUN_BYTES = 4 * PASS_BYTES;

// The constants come last, since writing the kernels gathers them.
export const kernelsOn = assembled<Kernels>(() =>
  [...filterKernels(), ...sumKernels(), ...transformKernels(), constantsSegment()].join('\n'),
);
