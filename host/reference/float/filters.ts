/** A second-order section, with a0 = 1. */
export type Section = [b0: number, b1: number, b2: number, a1: number, a2: number];

/** From rest, as `scipy.signal.sosfilt`. */
export function filterSections(input: Float64Array, sections: Section[]): Float64Array {
  const signal = Float64Array.from(input);
  for (const [b0, b1, b2, a1, a2] of sections) {
    let [first, second] = [0, 0];
    for (let i = 0; i < signal.length; i++) {
      const x = signal[i];
      signal[i] = b0 * x + first;
      first = b1 * x - a1 * signal[i] + second;
      second = b2 * x - a2 * signal[i];
    }
  }
  return signal;
}

/** The last `count` outputs of a causal FIR filter. */
export function convolveTail(input: Float64Array, taps: Float64Array, count: number): Float64Array {
  const output = new Float64Array(count);
  for (let i = 0, newest = input.length - count; i < count; i++, newest++) {
    let sum = 0;
    for (let k = 0; k < taps.length; k++) sum += taps[k] * input[newest - k];
    output[i] = sum;
  }
  return output;
}
