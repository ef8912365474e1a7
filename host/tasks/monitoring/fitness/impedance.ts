// An electrode's impedance, from the voltage that an ADS1299's test current raises across it.

import type { TestCurrent } from '../../../device/connection/capture-stream.ts';
import { toneIn } from './spectra.ts';

/** The chip's clock of 2.048 MHz, divided by 2¹⁶. */
const TEST_HZ = 31.25;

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
  // At four samples a cycle the third harmonic folds onto the first, adding or taking by its phase.
  const folded = rate === 4 * TEST_HZ ? gainOf(3) * Math.cos(4 * phase) : 0;
  return Math.max(0, amplitude / (gainOf(1) - folded) / nanoamperes - seriesOhms / 1000);
}
