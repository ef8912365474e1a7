// Values that span decades are kept as base-2 logarithms in Q16.

import { exp2, log2 } from '../kernels';

export const ONE = 1 << 16;

/** The number with this logarithm, in Q16. It saturates at 2^46. */
export function fromLog(logarithm: i32): i64 {
  return exp2(logarithm + 16 * ONE);
}

/** Like `fromLog`, but it saturates at 2^14 so as to fit 32 bits. */
export function fromLogSat32(logarithm: i32): i32 {
  return i32(fromLog(min(logarithm, 14 * ONE)));
}

/** sign(x) * log2(1 + |x|), for x in Q16. */
export function signedLog(value: i64): i32 {
  const magnitude = log2(abs(value) + ONE) - 16 * ONE;
  return value < 0 ? -magnitude : magnitude;
}

/** Undoes `signedLog`. It saturates at 2^45, so that a difference of two results fits 64 bits. */
export function fromSignedLog(code: i32): i64 {
  const magnitude = fromLog(min(abs(code), 45 * ONE)) - ONE;
  return code < 0 ? -magnitude : magnitude;
}
