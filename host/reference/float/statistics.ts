export function energy(signal: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < signal.length; i++) sum += signal[i] * signal[i];
  return sum;
}

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

/** Of the population. */
export function variance(values: ArrayLike<number>): number {
  const centre = mean(values);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += (values[i] - centre) ** 2;
  return sum / values.length;
}

function differences(signal: Float64Array): Float64Array {
  const steps = new Float64Array(signal.length - 1);
  for (let i = 0; i < steps.length; i++) steps[i] = signal[i + 1] - signal[i];
  return steps;
}

/** Activity, mobility (per sample) and complexity. A ratio of zeros counts as zero. */
export function hjorth(signal: Float64Array): number[] {
  const slopes = differences(signal);
  const [activity, slope, bend] = [signal, slopes, differences(slopes)].map(variance);
  const mobility = activity > 0 ? Math.sqrt(slope / activity) : 0;
  return [activity, mobility, mobility > 0 ? Math.sqrt(bend / slope) / mobility : 0];
}

export function squares(signal: Float64Array): Float64Array {
  return signal.map((sample) => sample * sample);
}

/** Shannon's, in bits, of the powers once they are normalised. */
export function entropy(powers: Float64Array): number {
  const total = mean(powers) * powers.length;
  let bits = 0;
  for (let i = 0; i < powers.length; i++) {
    const share = powers[i] / total;
    if (share > 0) bits -= share * Math.log2(share);
  }
  return bits;
}
