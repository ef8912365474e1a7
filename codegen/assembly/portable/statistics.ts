// Kernels that reduce a run of samples to a few numbers.

import { scaledLog } from './logarithm';

function square(value: i32): u64 {
  return i64(value) * value;
}

export function energy16(source: usize, count: i32): u64 {
  let sum: u64 = 0;
  for (const end = source + count * 2; source < end; source += 2) sum += square(load<i16>(source));
  return sum;
}

export function energy32(source: usize, count: i32): u64 {
  let sum: u64 = 0;
  for (const end = source + count * 4; source < end; source += 4) sum += square(load<i32>(source));
  return sum;
}

export function moments(out: usize, source: usize, count: i32): void {
  const first = i32(load<i16>(source));
  let sample = i32(load<i16>(source, 2));
  const firstSlope = sample - first;
  let slope = firstSlope;
  let sum = first + sample;
  let slopeSquares = square(slope);
  let bendSquares: u64 = 0;
  for (let i = 2; i < count; i++) {
    const next = i32(load<i16>(source + i * 2));
    const nextSlope = next - sample;
    sum += next;
    slopeSquares += square(nextSlope);
    bendSquares += square(nextSlope - slope);
    sample = next;
    slope = nextSlope;
  }
  // A sum of differences is the last value minus the first, so it needs no accumulator.
  store<u64>(out, energy16(source, count) * count - square(sum), 0);
  store<u64>(out, slopeSquares * (count - 1) - square(sample - first), 8);
  store<u64>(out, bendSquares * (count - 2) - square(slope - firstSlope), 16);
}

export function logEnergy(source: usize, count: i32, exponent: i32): i32 {
  return scaledLog(energy16(source, count), 2 * exponent, 0);
}

/** Adds each span's energy to its sum. A span is two u16: its first bin and its number of bins. */
export function addEnergies(
  sums: usize,
  bins: usize,
  spans: usize,
  spanCount: i32,
  shift: i32,
): void {
  for (const end = sums + spanCount * 8; sums < end; sums += 8, spans += 4) {
    const energy = energy32(bins + i32(load<u16>(spans)) * 8, i32(load<u16>(spans, 2)) * 2);
    store<u64>(sums, load<u64>(sums) + (energy >> u64(shift)));
  }
}
