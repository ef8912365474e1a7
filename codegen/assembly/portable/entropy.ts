// Shannon's entropy of squared samples.

import { exp2, log2, ONE, scaledLog } from './logarithm';
import { energy16 } from './statistics';

const LOG_OF_LN_2 = -34653;

export function entropy(source: usize, count: i32, width: i32): i32 {
  let total: u64 = 0;
  let weightedLogs: u64 = 0;
  for (const end = source + count * width * 2; source < end; source += width * 2) {
    const first = i32(load<i16>(source));
    const second = width == 2 ? i32(load<i16>(source, 2)) : 0;
    const power = u64(u32(first * first + second * second));
    total += power;
    weightedLogs += power * inline.always(log2(power));
  }
  return total == 0 ? 0 : log2(total) - i32(weightedLogs / total);
}

/** -sum(p ln p) = E ln(2) (H - log2(E)), with E the sum of the squares p and H their `entropy`. */
export function rawEntropy(source: usize, count: i32, exponent: i32): i32 {
  const energy = energy16(source, count);
  const logEnergy = scaledLog(energy, 2 * exponent, 0);
  const gap = entropy(source, count, 1) - logEnergy;
  if (energy == 0 || gap == 0) return 0;
  const magnitude = log2(exp2(logEnergy + log2(abs(gap)) + LOG_OF_LN_2) + ONE) - 16 * ONE;
  return gap < 0 ? -magnitude : magnitude;
}
