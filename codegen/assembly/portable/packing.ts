// Packs each block of the history into a unit that keeps the top 17 bits below the block's peak.
// Narrowing a window to 16 bits reads no more than those, so no result changes. A unit holds the
// peak's bit length, a word with each sample's 17th bit, and each sample's top 16 bits.

import { shiftTo16 } from './vectors';

const LAST_BITS = 4;
const SAMPLES = 8;

export function packBlock(
  samples: usize,
  count: i32,
  rows: i32,
  stride: i32,
  units: usize,
  spacing: i32,
): void {
  for (; rows > 0; rows--, samples += stride * 4, units += spacing * 4) {
    const spare = 16 - shiftTo16(samples, count);
    let lastBits = 0;
    for (let i = 0; i < count; i++) {
      const kept = (load<i32>(samples + i * 4) << spare) >> 15;
      store<i16>(units + i * 2, kept >> 1, SAMPLES);
      // A shift counts modulo 32, so odd samples go to the high half.
      lastBits |= (kept & 1) << ((i >> 1) + (i << 4));
    }
    store<i32>(units, 31 - spare);
    store<i32>(units, lastBits, LAST_BITS);
  }
}

export function unpackRing(
  out: usize,
  ring: usize,
  unitCount: i32,
  first: i32,
  unitSamples: i32,
): i32 {
  const unitBytes = SAMPLES + ((unitSamples + 1) >> 1) * 4;
  let peakBits = 0;
  for (let at = 0; at < unitCount; at++)
    peakBits = max(peakBits, load<i32>(ring + at * unitBytes) & 31);
  for (let at = first; at < first + unitCount; at++) {
    const unit = ring + (at % unitCount) * unitBytes;
    const drop = peakBits - load<i32>(unit);
    const lastBits = load<i32>(unit, LAST_BITS);
    for (let i = 0; i < unitSamples; i++, out += 2) {
      const lastBit = (lastBits >> ((i >> 1) + (i << 4))) & 1;
      const kept = i32(load<i16>(unit + i * 2, SAMPLES)) * 2 + lastBit;
      store<i16>(out, min(((kept >> drop) + 1) >> 1, 32767));
    }
  }
  return peakBits - 15;
}
