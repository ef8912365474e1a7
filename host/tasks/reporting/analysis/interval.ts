// Student's confidence interval for a mean.

import { mean, variance } from '../../../reference/float/statistics.ts';

export interface Estimate {
  mean: number;
  /** At 95% confidence. Absent if there is only one value. */
  interval?: [low: number, high: number];
}

const CONFIDENCE = 0.95;

/** The chance that |t| is below √degrees · tan(angle): Abramowitz and Stegun, 26.7.3 and 26.7.4. */
function chanceWithin(angle: number, degrees: number): number {
  const isOdd = degrees % 2 === 1;
  const cosine = Math.cos(angle);
  let [sum, term] = [0, isOdd ? cosine : 1];
  for (let power = isOdd ? 1 : 0; power <= degrees - 2; power += 2) {
    sum += term;
    term *= (cosine ** 2 * (power + 1)) / (power + 2);
  }
  const series = Math.sin(angle) * sum;
  return isOdd ? ((angle + series) * 2) / Math.PI : series;
}

function criticalT(degrees: number): number {
  let [low, high] = [0, Math.PI / 2];
  while (high - low > 1e-13) {
    const middle = (low + high) / 2;
    if (chanceWithin(middle, degrees) < CONFIDENCE) low = middle;
    else high = middle;
  }
  return Math.sqrt(degrees) * Math.tan(low);
}

export function estimateMean(values: number[]): Estimate {
  const centre = mean(values);
  const degrees = values.length - 1;
  if (degrees < 1) return { mean: centre };
  const reach = criticalT(degrees) * Math.sqrt(variance(values) / degrees);
  return { mean: centre, interval: [centre - reach, centre + reach] };
}
