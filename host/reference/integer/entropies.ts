// Entropy features in fixed point.

import { divideFloor, ONE, type Scaled } from './arithmetic.ts';
import { fromLog, log2Small, scaledLog, signedLog } from './logarithm.ts';
import { entropy, logEnergy, variance } from './statistics.ts';

const HALF_LN_2 = Math.round((Math.LN2 / 2) * 2 ** 24);
const HALF_LN_2_PI_E = Math.round((Math.log(2 * Math.PI * Math.E) / 2) * ONE);
const LOG_OF_LN_2 = Math.round(Math.log2(Math.LN2) * ONE);

export function differentialEntropy({ samples, exponent }: Scaled): number {
  const { top, bottom } = variance(samples);
  return divideFloor(scaledLog(top, 2 * exponent, bottom) * HALF_LN_2, 24) + HALF_LN_2_PI_E;
}

/** -Σ p ln p of the squares is E ln 2 (H - log2 E). The product is taken in logarithms. */
export function rawEntropy(part: Scaled): number {
  const gap = entropy(part.samples, 1) - logEnergy(part);
  if (gap === 0 || part.samples.every((sample) => sample === 0)) return 0;
  const logGap = log2Small(Math.abs(gap)) - 16 * ONE;
  return signedLog(BigInt(Math.sign(gap)) * fromLog(logEnergy(part) + LOG_OF_LN_2 + logGap));
}

export function piecewiseEntropy(samples: Int32Array, pieces: number): number {
  const length = Math.floor(samples.length / pieces);
  let sum = 0;
  for (let piece = 0; piece < pieces; piece++)
    sum += entropy(samples.subarray(piece * length, (piece + 1) * length), 1);
  return Math.trunc(sum / pieces);
}
