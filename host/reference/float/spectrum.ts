import FFT from 'fft.js';

const transforms = new Map<number, FFT>();

/** Squared magnitudes of bins 0 to size / 2, after padding with zeros to `size`. */
export function powerSpectrum(signal: Float64Array, size: number): Float64Array {
  const fft = transforms.get(size) ?? new FFT(size);
  transforms.set(size, fft);
  const padded = new Float64Array(size);
  padded.set(signal);
  const bins = new Float64Array(2 * size);
  fft.realTransform(bins, padded);
  const powers = new Float64Array(size / 2 + 1);
  for (let k = 0; k < powers.length; k++) powers[k] = bins[2 * k] ** 2 + bins[2 * k + 1] ** 2;
  return powers;
}
