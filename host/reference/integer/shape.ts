// Waveform features in fixed point: oscillation and Higuchi's fractal dimension.

import { countExtrema } from '../extrema.ts';
import { divideFloor, ONE } from './arithmetic.ts';
import { log2 } from './logarithm.ts';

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
