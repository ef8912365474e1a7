// The spectrum of real samples, by a complex FFT of half the size. A bin is two i32: re and im.
// A twiddle is one word of the table: the cosine in its low half, the sine in its high half.

import { tableWord } from '../imports/kernels';

/** floor((a cos + b sin) / 2^14) */
function mix(a: i32, b: i32, cos: i32, sin: i32): i32 {
  return i32((i64(a) * cos + i64(b) * sin) >> 14);
}

function loadReversed(out: usize, source: usize, count: i32, size: i32): void {
  const gain = 16384 / size;
  for (let i = 0, reversed = 0; i < size; i += 2) {
    store<i32>(out + reversed * 8, i < count ? gain * load<i16>(source + i * 2) : 0);
    store<i32>(out + reversed * 8, i + 1 < count ? gain * load<i16>(source + i * 2, 2) : 0, 4);
    let bit = size >> 2;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed |= bit;
  }
}

function butterflies(bins: usize, points: i32, table: i32): void {
  const end = bins + points * 8;
  for (let span = 1; span < points; span *= 2) {
    for (let k = 0; k < span; k++) {
      const twiddle = tableWord(table + k * (points / span) * 4);
      const cos = (twiddle << 16) >> 16;
      const sin = twiddle >> 16;
      for (let a = bins + k * 8; a < end; a += span * 16) {
        const b = a + span * 8;
        const re = mix(load<i32>(b), load<i32>(b, 4), cos, sin);
        const im = mix(load<i32>(b, 4), load<i32>(b), cos, -sin);
        store<i32>(b, load<i32>(a) - re);
        store<i32>(b, load<i32>(a, 4) - im, 4);
        store<i32>(a, load<i32>(a) + re);
        store<i32>(a, load<i32>(a, 4) + im, 4);
      }
    }
  }
}

/** Separates the spectra of the even and the odd samples, and combines them into the real FFT. */
function untangle(bins: usize, points: i32, table: i32): void {
  store<i32>(bins + points * 8, load<i32>(bins));
  store<i32>(bins + points * 8, load<i32>(bins, 4), 4);
  for (let k = 0; k <= points / 2; k++) {
    const a = bins + k * 8;
    const b = bins + (points - k) * 8;
    const evenRe = load<i32>(a) + load<i32>(b);
    const evenIm = load<i32>(a, 4) - load<i32>(b, 4);
    const oddRe = load<i32>(a, 4) + load<i32>(b, 4);
    const oddIm = load<i32>(b) - load<i32>(a);
    const twiddle = tableWord(table + k * 4);
    const cos = (twiddle << 16) >> 16;
    const sin = twiddle >> 16;
    const re = mix(oddRe, oddIm, cos, sin);
    const im = mix(oddIm, oddRe, cos, -sin);
    store<i32>(a, evenRe + re);
    store<i32>(a, evenIm + im, 4);
    store<i32>(b, evenRe - re);
    store<i32>(b, im - evenIm, 4);
  }
}

export function realFft(out: usize, source: usize, count: i32, size: i32, twiddleTable: i32): void {
  loadReversed(out, source, count, size);
  butterflies(out, size / 2, twiddleTable);
  untangle(out, size / 2, twiddleTable);
}
