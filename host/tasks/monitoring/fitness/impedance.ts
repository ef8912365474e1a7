// An electrode's impedance, from the voltage that an ADS1299's test current raises across it.

import type { TestCurrent } from '../../../device/connection/capture-stream.ts';
import { toneIn } from './spectra.ts';

/** The chip's clock of 2.048 MHz, divided by 2¹⁶. */
const TEST_HZ = 31.25;

/**
 * At four samples a cycle, the third and fifth harmonics fold onto the first. They change its size
 * and its phase, by how the wave lies against the samples. A few rounds find the wave's true phase.
 */
function foldedGain(gainOf: (harmonic: number) => number, measuredPhase: number): number {
  const [first, third, fifth] = [1, 3, 5].map(gainOf);
  let [real, imaginary] = [first, 0];
  for (let round = 0; round < 4; round++) {
    const angle = 4 * (measuredPhase - Math.atan2(imaginary, real));
    real = first + (fifth - third) * Math.cos(angle);
    imaginary = (fifth + third) * Math.sin(angle);
  }
  return Math.hypot(real, imaginary);
}

/** Only the tone at the current's own frequency counts, so EEG, drift and hum do not. */
export function kilohmsOf(microvolts: Float64Array, rate: number, test: TestCurrent): number {
  const { nanoamperes, seriesOhms, converterHz = rate } = test;
  /** The amplitude at which a harmonic of a square wave from −1 to 1 reaches the samples. */
  const gainOf = (harmonic: number): number => {
    const angle = (Math.PI * harmonic * TEST_HZ) / converterHz;
    const sinc3 = (Math.sin(angle) / angle) ** 3;
    // A Cyton with a Daisy sends the mean of two conversions.
    return (4 / Math.PI / harmonic) * sinc3 * (converterHz > rate ? Math.cos(angle) : 1);
  };
  const { amplitude, phase } = toneIn(microvolts, TEST_HZ / rate);
  const gain = rate === 4 * TEST_HZ ? foldedGain(gainOf, phase) : gainOf(1);
  return Math.max(0, amplitude / gain / nanoamperes - seriesOhms / 1000);
}
