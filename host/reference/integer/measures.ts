// The measures in fixed point: each reduces one part of a window to feature values.

import {
  divideFloor,
  divideRound,
  ExactSum,
  ONE,
  saturate,
  type Scaled,
  sumOfSquares,
} from './arithmetic.ts';
import {
  fromLog,
  fromLogWithinWord,
  log2,
  log2Small,
  LOG_FLOOR,
  scaledLog,
  signedLog,
} from './logarithm.ts';
import { countExtrema } from '../extrema.ts';
import type { MeasurePlan, OfKind } from '../../../codegen/plan/plan.ts';
import { realFft } from './fft.ts';

/** A variance as an exact fraction. */
function variance(samples: Int32Array): { top: bigint; bottom: bigint } {
  const count = BigInt(samples.length);
  let sum = 0;
  for (const sample of samples) sum += sample;
  return { top: count * sumOfSquares(samples) - BigInt(sum) ** 2n, bottom: count ** 2n };
}

function differences(samples: Int32Array): Int32Array {
  const steps = new Int32Array(samples.length - 1);
  for (let i = 0; i < steps.length; i++) steps[i] = samples[i + 1] - samples[i];
  return steps;
}

export function hjorth({ samples, exponent }: Scaled): number[] {
  const slopes = differences(samples);
  const [signal, slope, bend] = [samples, slopes, differences(slopes)].map(variance);
  const [logSignal, logSlope, logBend] = [signal, slope, bend].map(
    ({ top, bottom }) => log2(top) - log2(bottom),
  );
  const rootOf = (logarithm: number): number => fromLogWithinWord(divideFloor(logarithm, 1));
  return [
    scaledLog(signal.top, 2 * exponent, signal.bottom),
    slope.top === 0n ? 0 : rootOf(logSlope - logSignal),
    bend.top === 0n ? 0 : rootOf(logBend - logSlope - (logSlope - logSignal)),
  ];
}

export function logEnergy({ samples, exponent }: Scaled): number {
  return scaledLog(sumOfSquares(samples), 2 * exponent);
}

/** Shannon entropy in Q16 bits, of powers that are each the sum of `width` consecutive squares. */
export function entropy(samples: Int32Array, width: number): number {
  const total = sumOfSquares(samples);
  if (total === 0n) return 0;
  const weightedLogs = new ExactSum();
  for (let first = 0; first < samples.length; first += width) {
    let power = 0;
    for (let i = first; i < first + width; i++) power += samples[i] * samples[i];
    weightedLogs.add(power * log2Small(power));
  }
  return log2(total) - Number(weightedLogs.total / total);
}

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

export function oscillation(samples: Int32Array): number {
  return Math.floor((samples.length * ONE) / Math.max(countExtrema(samples), 1));
}

/**
 * The sum of the mean steps of the curves through every lag-th sample. A curve has n or n + 1
 * steps, so this is a whole number once it is multiplied by n (n + 1).
 */
function curveLength(samples: Int32Array, lag: number): number {
  const fewest = Math.floor(samples.length / lag) - 1;
  let sum = 0;
  for (let first = 0; first < lag; first++) {
    let [length, steps] = [0, 0];
    for (let i = first + lag; i < samples.length; i += lag, steps++)
      length += Math.abs(samples[i] - samples[i - lag]);
    sum += length * ((fewest * (fewest + 1)) / steps);
  }
  return sum;
}

export function higuchi(samples: Int32Array, weights: Int32Array, offset: number): number {
  const lengths = Array.from(weights, (_, at) => curveLength(samples, at + 1));
  if (lengths.includes(0)) return 0;
  const slope = lengths.reduce((sum, length, at) => sum + log2(BigInt(length)) * weights[at], 0);
  return divideFloor(slope, 24) + offset;
}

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
