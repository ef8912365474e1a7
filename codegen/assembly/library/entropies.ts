import { entropy, log2, moments, rawEntropy, scaledLog } from '../kernels';
import { WORK } from './memory';
import { PART, partExponent, partLength } from './part';
import { appendValue } from './record';

const HALF_LN_2_Q24 = 5814540;
const HALF_LN_2_PI_E = 92992;

/** Appends ln(2 pi e variance) / 2. */
export function differentialEntropy(): void {
  moments(WORK, PART, partLength);
  const logCounts = log2(u64(partLength * partLength));
  const logVariance = scaledLog(load<u64>(WORK), 2 * partExponent, logCounts);
  appendValue(i32((i64(logVariance) * HALF_LN_2_Q24) >> 24) + HALF_LN_2_PI_E);
}

/** Appends -sum(p ln p), where p is each squared sample, as a signed logarithm. */
export function partRawEntropy(): void {
  const value = rawEntropy(PART, partLength, partExponent);
  inline.always(appendValue(value));
}

/** Appends the mean entropy of equal pieces, in bits. Samples left over at the end are unused. */
export function piecewiseEntropy(pieces: i32): void {
  const length = partLength / pieces;
  let sum = 0;
  for (let piece = 0; piece < pieces; piece++) sum += entropy(PART + piece * length * 2, length, 1);
  appendValue(sum / pieces);
}
