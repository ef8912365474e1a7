// Power in bands, from the spectra of tapered segments. A segment's total energy is below 2^61, and
// 10 low bits are dropped from it, so that the sum of up to 2^10 segments fits 64 bits.

import { addEnergies, realFft, scaledLog, taper } from '../kernels';
import { clear, WORK } from './memory';
import { PART, partExponent, partLength } from './part';
import { appendValue } from './record';

const DROPPED_BITS = 10;

/** Sums each band's energy into WORK. `bands` holds each one's first bin and bin count, as u16. */
export function sumSpectra(
  bands: usize,
  bandCount: i32,
  size: i32,
  hop: i32,
  taperTable: i32,
  twiddleTable: i32,
): void {
  const bins = WORK + bandCount * 8;
  const tapered = bins + (size / 2 + 1) * 8;
  clear(WORK, bandCount * 8);
  for (let first = 0; first + size <= partLength; first += hop) {
    taper(tapered, PART + first * 2, size, taperTable);
    realFft(bins, tapered, size, size, twiddleTable);
    addEnergies(WORK, bins, bands, bandCount, DROPPED_BITS);
  }
}

/** Appends the logarithm of each sum that `sumSpectra` left, in µV². */
export function appendBandPowers(bandCount: i32, logDivisor: i32): void {
  for (let band = 0; band < bandCount; band++) {
    appendValue(scaledLog(load<u64>(WORK + band * 8), 2 * partExponent + DROPPED_BITS, logDivisor));
  }
}
