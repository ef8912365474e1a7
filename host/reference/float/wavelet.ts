/** Daubechies' wavelet with four vanishing moments: the decomposition filters. */
export const DB4_LOW_PASS = Float64Array.of(
  -0.010597401785069032,
  0.0328830116668852,
  0.030841381835560764,
  -0.18703481171909309,
  -0.027983769416859854,
  0.6308807679298589,
  0.7148465705529157,
  0.2303778133088965,
);
export const DB4_HIGH_PASS = DB4_LOW_PASS.toReversed().map((tap, i) => (i % 2 ? tap : -tap));

/** One half of `pywt.dwt` with symmetric extension. */
export function analyseHalf(signal: Float64Array, taps: Float64Array): Float64Array {
  const output = new Float64Array(Math.floor((signal.length + taps.length - 1) / 2));
  for (let i = 0; i < output.length; i++) {
    for (let k = 0; k < taps.length; k++) {
      const at = 2 * i + 1 - k;
      output[i] += taps[k] * signal[at < 0 ? -1 - at : Math.min(at, 2 * signal.length - 1 - at)];
    }
  }
  return output;
}

/** D1, D2 and so on. */
export function* waveletDetails(signal: Float64Array): Generator<Float64Array> {
  for (let approximation = signal; ; approximation = analyseHalf(approximation, DB4_LOW_PASS)) {
    yield analyseHalf(approximation, DB4_HIGH_PASS);
  }
}
