// Base-2 logarithms and powers in Q16.

import { divideRound, ONE, polynomial } from './arithmetic.ts';

/** Q24 polynomials for log2(1.5 + u) and 2^(0.5 + u). */
const LOG_FIT = [9814042, 16136676, -5378994, 2377747, -1187774, 736645, -412192];
const POWER_FIT = [23726570, 16446003, 5699621, 1316909, 229579, 31772];

export const LOG_FLOOR = -20 * ONE;

/** For a value below 2^32. Zero gives zero. */
export function log2Small(value: number): number {
  if (value === 0) return 0;
  const octave = 31 - Math.clz32(value);
  const mantissa = Math.floor((value * ONE) / ((1 << octave) >>> 0));
  return octave * ONE + divideRound(polynomial(LOG_FIT, mantissa - 1.5 * ONE), 8);
}

export function log2(value: bigint): number {
  const excess = Math.max(value.toString(2).length - 32, 0);
  return excess * ONE + log2Small(Number(value / 2n ** BigInt(excess)));
}

/** A whole number, from 0 for a negative logarithm up to 2^62. */
export function exp2(logarithm: number): bigint {
  const octave = Math.floor(logarithm / ONE);
  if (octave < 0) return 0n;
  if (octave >= 62) return 2n ** 62n;
  const mantissa = BigInt(polynomial(POWER_FIT, logarithm - (octave + 0.5) * ONE));
  return (mantissa * 2n ** BigInt(octave) + 2n ** 23n) / 2n ** 24n;
}

/** log2(value * 2^exponent / divisor), and at least LOG_FLOOR. */
export function scaledLog(value: bigint, exponent: number, divisor = 1n): number {
  return value === 0n
    ? LOG_FLOOR
    : Math.max(log2(value) - log2(divisor) + exponent * ONE, LOG_FLOOR);
}

/** The number with this logarithm, in Q16. */
export function fromLog(logarithm: number): bigint {
  return exp2(logarithm + 16 * ONE);
}

/** The same, but at most 2^14, so that it fits a word. */
export function fromLogWithinWord(logarithm: number): number {
  return Number(fromLog(Math.min(logarithm, 14 * ONE)));
}

export function signedLog(value: bigint): number {
  const one = BigInt(ONE);
  return value < 0n ? 16 * ONE - log2(one - value) : log2(one + value) - 16 * ONE;
}

/** The inverse of `signedLog`, which is sign(x) log2(1 + |x|). In Q16, and at most 2^45. */
export function fromSignedLog(code: number): bigint {
  const magnitude = fromLog(Math.min(Math.abs(code), 45 * ONE)) - BigInt(ONE);
  return code < 0 ? -magnitude : magnitude;
}

/** top / bottom in Q16, by way of logarithms. Zero if either is zero. */
export function ratio(top: bigint, bottom: bigint): number {
  if (top < 0n) return 0 - ratio(-top, bottom);
  if (bottom < 0n) return 0 - ratio(top, -bottom);
  return top === 0n || bottom === 0n ? 0 : fromLogWithinWord(log2(top) - log2(bottom));
}
