import { log2, moments } from '../kernels';
import { fromLogSat32, scaledLog } from './logs';
import { WORK } from './memory';
import { PART, partExponent, partLength } from './part';
import { appendValue } from './record';

function logOfSquare(count: i32): i32 {
  return log2(u64(count * count));
}

/** Appends activity (a logarithm), mobility and complexity. A ratio of zeros counts as zero. */
export function hjorth(): void {
  // Each is a variance times the square of its sample count.
  moments(WORK, PART, partLength);
  const signal = load<u64>(WORK, 0);
  const slope = load<u64>(WORK, 8);
  const bend = load<u64>(WORK, 16);
  const logSignal = log2(signal) - logOfSquare(partLength);
  const logSlope = log2(slope) - logOfSquare(partLength - 1);
  const logBend = log2(bend) - logOfSquare(partLength - 2);
  appendValue(scaledLog(signal, 2 * partExponent, logOfSquare(partLength)));
  appendValue(slope == 0 ? 0 : fromLogSat32((logSlope - logSignal) >> 1));
  appendValue(bend == 0 ? 0 : fromLogSat32((logBend - 2 * logSlope + logSignal) >> 1));
}
