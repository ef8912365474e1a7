// Kernels that reduce a run of samples to a few numbers.

import { log2 } from './logarithm';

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
  // The sums of differences telescope.
  store<u64>(out, energy16(source, count) * count - square(sum), 0);
  store<u64>(out, slopeSquares * (count - 1) - square(sample - first), 8);
  store<u64>(out, bendSquares * (count - 2) - square(slope - firstSlope), 16);
}

export function entropy(source: usize, count: i32, width: i32): i32 {
  let total: u64 = 0;
  let weightedLogs: u64 = 0;
  for (const end = source + count * width * 2; source < end; source += width * 2) {
    let power = square(load<i16>(source));
    if (width == 2) power += square(load<i16>(source, 2));
    total += power;
    weightedLogs += power * log2(power);
  }
  return total == 0 ? 0 : log2(total) - i32(weightedLogs / total);
}
