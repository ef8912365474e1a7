// The part of the window that the measures read: a band, a wavelet level or a mode. It is scaled to
// fill 16 bits, so a faint band keeps its precision: a sample is worth 2^partExponent µV.

import { narrow } from '../kernels';
import { WORK_BYTES } from '../settings';
import { WORK } from './memory';
import { traceSamples, tracing } from './trace';

export const PART = WORK + WORK_BYTES;
export let partLength = 0;
export let partExponent = 0;

/** Makes what has been written to PART the current part. */
export function adoptPart(count: i32, exponent: i32): void {
  partLength = count;
  partExponent = exponent;
  if (tracing) traceSamples(PART, count, exponent);
}

/** Makes 32-bit samples, each worth 2^exponent µV, the current part. */
export function setPart(samples: usize, count: i32, exponent: i32): void {
  const shift = narrow(PART, samples, count);
  inline.always(adoptPart(count, exponent + shift));
}
