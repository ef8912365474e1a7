// Frequencies here are in cycles per sample.

import type { Section } from './filters.ts';

/** As `scipy.signal.butter(2, cutoff, 'highpass')`. */
export function butterworthHighPass(cutoff: number): Section {
  const warped = Math.tan(Math.PI * cutoff);
  const gain = 1 / (1 + Math.SQRT2 * warped + warped ** 2);
  return [
    gain,
    -2 * gain,
    gain,
    2 * (warped ** 2 - 1) * gain,
    (1 - Math.SQRT2 * warped + warped ** 2) * gain,
  ];
}

/** As `scipy.signal.iirnotch`. */
export function notchSection(frequency: number, quality: number): Section {
  const gain = 1 / (1 + Math.tan((Math.PI * frequency) / quality));
  const middle = -2 * gain * Math.cos(2 * Math.PI * frequency);
  return [gain, middle, gain, middle, 2 * gain - 1];
}

/** As `scipy.signal.firwin`: a Hamming window, and unit gain in the middle of the band. */
export function hammingBandPass(low: number, high: number, length: number): Float64Array {
  const middle = (length - 1) / 2;
  const lowPass = (cutoff: number, time: number): number =>
    time === 0 ? 2 * cutoff : Math.sin(2 * Math.PI * cutoff * time) / (Math.PI * time);
  const taps = Float64Array.from({ length }, (_, i) => {
    const window = 0.54 - 0.46 * Math.cos((Math.PI * i) / middle);
    return window * (lowPass(high, i - middle) - lowPass(low, i - middle));
  });
  const gain = taps.reduce(
    (sum, tap, i) => sum + tap * Math.cos(Math.PI * (low + high) * (i - middle)),
    0,
  );
  return taps.map((tap) => tap / gain);
}
