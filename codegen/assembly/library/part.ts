// A part is the signal that the measures read: one band, wavelet level or mode of a window. It is
// scaled to fill 16 bits, so that a faint band keeps its precision. Its unit is 2^partExponent µV.

import { narrow } from '../kernels';
import { WORK_BYTES } from '../settings';
import { WORK } from './memory';
import { traceSamples, tracing } from './trace';

export const PART = WORK + WORK_BYTES;
export let partLength = 0;
export let partExponent = 0;

/** Records the length and the scale of 16-bit samples that are already at PART. */
export function adoptPart(count: i32, exponent: i32): void {
  partLength = count;
  partExponent = exponent;
  if (tracing) traceSamples(PART, count, exponent);
}

/** Narrows 32-bit samples, in units of 2^exponent µV, into the current part. */
export function setPart(samples: usize, count: i32, exponent: i32): void {
  const shift = narrow(PART, samples, count);
  inline.always(adoptPart(count, exponent + shift));
}
