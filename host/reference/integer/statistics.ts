// Variance, energy, entropy and Hjorth's parameters in fixed point.

import { divideFloor, ExactSum, type Scaled, sumOfSquares } from './arithmetic.ts';
import { fromLogWithinWord, log2, log2Small, scaledLog } from './logarithm.ts';

/** A variance as an exact fraction. */
export function variance(samples: Int32Array): { top: bigint; bottom: bigint } {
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
