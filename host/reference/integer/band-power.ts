// Log band powers by Welch's method, in fixed point.

import type { MeasurePlan, OfKind } from '../../../codegen/plan/plan.ts';
import { divideRound, ONE, saturate, type Scaled } from './arithmetic.ts';
import { realFft } from './fft.ts';
import { log2, LOG_FLOOR } from './logarithm.ts';

const DROPPED_BITS = 10;

export function bandPowers(
  { taper, twiddles, hop, bins, logDivisor }: OfKind<MeasurePlan, 'bandPower'>,
  { samples, exponent }: Scaled,
): number[] {
  const spectra: Int32Array[] = [];
  for (let first = 0; first + taper.length <= samples.length; first += hop) {
    const tapered = Int32Array.from(taper, (weight, i) =>
      saturate(divideRound(samples[first + i] * weight, 15), 16),
    );
    spectra.push(realFft(tapered, twiddles));
  }
  return Array.from({ length: bins.length / 2 }, (_, band) => {
    const [first, count] = bins.subarray(2 * band);
    let sum = 0n;
    for (const spectrum of spectra) {
      const inBand = spectrum.subarray(2 * first, 2 * (first + count));
      const energy = inBand.reduce((total, value) => total + BigInt(value) ** 2n, 0n);
      sum += energy / 2n ** BigInt(DROPPED_BITS);
    }
    const logarithm = log2(sum) + (2 * exponent + DROPPED_BITS) * ONE - logDivisor;
    return sum === 0n ? LOG_FLOOR : Math.max(logarithm, LOG_FLOOR);
  });
}
