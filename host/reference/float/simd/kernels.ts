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
  /** Two filters with interleaved taps, decimated by 2. The second's output starts `gap` later. */
  split(
    out: number,
    bytes: number,
    newest: number,
    taps: number,
    tapsEnd: number,
    gap: number,
  ): void;
  sum(at: number, bytes: number): number;
  /** Sums of squared deviations: of the samples, their first differences and their second. */
  sumDeviations: SumAbout;
  sumSlopeDeviations: SumAbout;
  sumBendDeviations: SumAbout;
  /** The sum of p log2 p, where p is a sample divided by the total. */
  sumInformation(at: number, bytes: number, total: number): number;
  /** The same, where p is a sample's square over the total. */
  sumSquaresInformation(at: number, bytes: number, total: number): number;
  /** One pass of Stockham's FFT on complex samples. `bytes` is half of their size. */
  butterflies(out: number, at: number, bytes: number, stride: number, twiddles: number): void;
  /** A real signal's power spectrum, from the complex FFT of its samples taken in pairs. */
  separate(out: number, at: number, bytes: number, twiddles: number): void;
}

/** A kernel may read this far past its input, and a convolution write this far past its output. */
export const OVERRUN_BYTES = 4 * PASS_BYTES;

// The data segment comes last, since generating the kernels is what collects the constants.
export const kernelsOn = assembled<Kernels>(() =>
  [...filterKernels(), ...sumKernels(), ...transformKernels(), constantsSegment()].join('\n'),
);
