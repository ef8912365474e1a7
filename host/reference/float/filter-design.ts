// Designs IIR and FIR filters as SciPy does. Frequencies are in cycles per sample.

import type { Section } from './filters.ts';

/** As `scipy.signal.butter(2, cutoff, 'highpass')`. */
export function butterworthHighPass(cutoff: number): Section {
  const warped = Math.tan(Math.PI * cutoff);
  const gain = 1 / (1 + Math.SQRT2 * warped + warped ** 2);
  const a1 = 2 * (warped ** 2 - 1) * gain;
  const a2 = (1 - Math.SQRT2 * warped + warped ** 2) * gain;
  return [gain, -2 * gain, gain, a1, a2];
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

/** Coefficients of s², s and 1. */
type Quadratic = [number, number, number];

function bilinear([second, first, constant]: Quadratic): Quadratic {
  return [second + first + constant, 2 * (constant - second), second - first + constant];
}

/** An analog section as a digital one, with unit gain at the analog frequency `centre`. */
function digitise(top: Quadratic, bottom: Quadratic, centre: number): Section {
  const size = ([second, first, constant]: Quadratic): number =>
    Math.hypot(constant - second * centre ** 2, first * centre);
  const [a0, a1, a2] = bilinear(bottom);
  const [b0, b1, b2] = bilinear(top).map((value) => (value * size(bottom)) / size(top) / a0);
  return [b0, b1, b2, a1 / a0, a2 / a0];
}

/**
 * The filter of `scipy.signal.butter(order, [low, high], 'bandpass')`. Each section has unit gain
 * in the middle of the band, which keeps the signal between them within a fixed-point range.
 */
export function butterworthBandPass(low: number, high: number, order: number): Section[] {
  const [from, to] = [low, high].map((edge) => Math.tan(Math.PI * edge));
  const [width, centre] = [to - from, Math.sqrt(from * to)];
  const sections = order % 2 ? [digitise([0, 1, 0], [1, width, centre ** 2], centre)] : [];
  for (let pair = Math.floor(order / 2) - 1; pair >= 0; pair--) {
    // A pole p of the low-pass prototype gives the two roots of s² - p width s + centre².
    const angle = (Math.PI * (2 * pair + 1)) / (2 * order);
    const [re, im] = [(-Math.sin(angle) * width) / 2, (Math.cos(angle) * width) / 2];
    const [squareRe, squareIm] = [re ** 2 - im ** 2 - centre ** 2, 2 * re * im];
    const radius = Math.sqrt(Math.hypot(squareRe, squareIm));
    const turn = Math.atan2(squareIm, squareRe) / 2;
    const [lower, upper] = [1, -1].map((sign): Quadratic => {
      const pole = [re + sign * radius * Math.cos(turn), im + sign * radius * Math.sin(turn)];
      return [1, -2 * pole[0], pole[0] ** 2 + pole[1] ** 2];
    });
    sections.push(digitise([1, 0, 0], lower, centre), digitise([0, 0, 1], upper, centre));
  }
  return sections;
}

/** After how many samples the slowest pole has decayed to `share`. */
export function settlingSamples(sections: Section[], share: number): number {
  const radii = sections.map(([, , , a1, a2]) =>
    a1 ** 2 < 4 * a2 ? Math.sqrt(a2) : (Math.abs(a1) + Math.sqrt(a1 ** 2 - 4 * a2)) / 2,
  );
  return Math.ceil(Math.log(share) / Math.log(Math.max(...radii)));
}
