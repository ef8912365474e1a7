// log2 and exp2 each evaluate a Chebyshev polynomial fit, in Q24, around the middle of an octave.

import { mulQ16Floor } from './arithmetic';

export const ONE = 1 << 16;
const LOG_FLOOR = -20 * ONE;

export function log2(value: u64): i32 {
  if (value == 0) return 0;
  const zeros = clz(value);
  const u = i32((value << zeros) >> 47) - 0x18000;
  let sum = mulQ16Floor(-412192, u) + 736645;
  sum = mulQ16Floor(sum, u) - 1187774;
  sum = mulQ16Floor(sum, u) + 2377747;
  sum = mulQ16Floor(sum, u) - 5378994;
  sum = mulQ16Floor(sum, u) + 16136676;
  sum = mulQ16Floor(sum, u) + 9814042;
  return ((63 - i32(zeros)) << 16) + ((sum + 128) >> 8);
}

export function scaledLog(value: u64, exponent: i32, logDivisor: i32): i32 {
  return value == 0 ? LOG_FLOOR : max(log2(value) + exponent * ONE - logDivisor, LOG_FLOOR);
}

export function exp2(logarithm: i32): u64 {
  const whole = logarithm >> 16;
  if (whole < 0) return 0;
  if (whole >= 62) return u64(1) << 62;
  const u = (logarithm & 0xffff) - 0x8000;
  let sum = mulQ16Floor(31772, u) + 229579;
  sum = mulQ16Floor(sum, u) + 1316909;
  sum = mulQ16Floor(sum, u) + 5699621;
  sum = mulQ16Floor(sum, u) + 16446003;
  sum = mulQ16Floor(sum, u) + 23726570;
  return whole >= 24 ? u64(sum) << u64(whole - 24) : u64(((sum >> (23 - whole)) + 1) >> 1);
}
