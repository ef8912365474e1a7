// Means, variances and Hjorth's parameters in floating point.

import { variancesOfDifferences } from './simd/loops.ts';

export { energy, energyEntropy, entropy } from './simd/loops.ts';

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

/** Of an even count, the lower of the two middle values. NaN if there are none. */
export function median(values: Float64Array): number {
  return values.toSorted()[(values.length - 1) >> 1] ?? NaN;
}

/** The population variance. */
export function variance(values: ArrayLike<number>): number {
  const centre = mean(values);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += (values[i] - centre) ** 2;
  return sum / values.length;
}

/** Activity, mobility (per sample) and complexity. A ratio of zeros counts as zero. */
export function hjorth(signal: Float64Array): number[] {
  const [activity, slope, bend] = variancesOfDifferences(signal);
  const mobility = activity > 0 ? Math.sqrt(slope / activity) : 0;
  return [activity, mobility, mobility > 0 ? Math.sqrt(bend / slope) / mobility : 0];
}
