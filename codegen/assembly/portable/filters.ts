import { saturateTo32 } from './arithmetic';

export function biquad(samples: usize, count: i32, coefficients: usize, state: usize): void {
  const b0 = i64(load<i32>(coefficients, 0));
  const b1 = i64(load<i32>(coefficients, 4));
  const b2 = i64(load<i32>(coefficients, 8));
  const minusA1 = i64(load<i32>(coefficients, 12));
  const minusA2 = i64(load<i32>(coefficients, 16));
  let x1 = load<i32>(state, 0);
  let x2 = load<i32>(state, 4);
  let y1 = load<i32>(state, 8);
  let y2 = load<i32>(state, 12);
  let remainder = i64(load<u32>(state, 16));
  for (const end = samples + count * 4; samples < end; samples += 4) {
    const x = load<i32>(samples);
    const sum = remainder + b0 * x + b1 * x1 + b2 * x2 + minusA1 * y1 + minusA2 * y2;
    remainder = sum & ((1 << 29) - 1);
    x2 = x1;
    x1 = x;
    y2 = y1;
    y1 = saturateTo32(sum >> 29);
    store<i32>(samples, y1);
  }
  store<i32>(state, x1, 0);
  store<i32>(state, x2, 4);
  store<i32>(state, y1, 8);
  store<i32>(state, y2, 12);
  store<i32>(state, i32(remainder), 16);
}

export function fir(
  out: usize,
  source: usize,
  count: i32,
  stride: i32,
  taps: usize,
  tapCount: i32,
): void {
  const tapsEnd = taps + tapCount * 2;
  for (const end = out + count * 4; out < end; out += 4, source += stride * 2) {
    let sum = 0;
    for (let tap = taps, sample = source; tap < tapsEnd; tap += 2, sample += 2) {
      sum += i32(load<i16>(sample)) * i32(load<i16>(tap));
    }
    store<i32>(out, sum);
  }
}
