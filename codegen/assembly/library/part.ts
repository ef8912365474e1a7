// The part of the window that the measures read: a band, a wavelet level or a mode. It is scaled to
// fill 16 bits, so a faint band keeps its precision: a sample is worth 2^partExponent µV.

import { narrow } from '../kernels';
import { WINDOW_SAMPLES } from '../settings';
import { traceSamples, tracing } from './trace';

export const PART = memory.data(WINDOW_SAMPLES * 2, 4);
export let partLength = 0;
export let partExponent = 0;

/** Makes 32-bit samples, each worth 2^exponent µV, the current part. */
export function setPart(samples: usize, count: i32, exponent: i32): void {
  partLength = count;
  partExponent = exponent + narrow(PART, samples, count);
  if (tracing) traceSamples(PART, count, partExponent);
}
