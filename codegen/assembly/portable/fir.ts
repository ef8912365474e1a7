import { saturateTo32 } from './arithmetic';
import { narrow } from './vectors';

/** An interpreter pays most for loads and loops, so eight taps stay in locals for a whole pass. */
function addEightTaps(out: usize, end: usize, x: usize, step: i32, taps: usize): void {
  const t0 = i32(load<i16>(taps, 0));
  const t1 = i32(load<i16>(taps, 2));
  const t2 = i32(load<i16>(taps, 4));
  const t3 = i32(load<i16>(taps, 6));
  const t4 = i32(load<i16>(taps, 8));
  const t5 = i32(load<i16>(taps, 10));
  const t6 = i32(load<i16>(taps, 12));
  const t7 = i32(load<i16>(taps, 14));
  do {
    const near =
      t0 * load<i16>(x, 0) + t1 * load<i16>(x, 2) + t2 * load<i16>(x, 4) + t3 * load<i16>(x, 6);
    const far =
      t4 * load<i16>(x, 8) + t5 * load<i16>(x, 10) + t6 * load<i16>(x, 12) + t7 * load<i16>(x, 14);
    store<i32>(out, near + far + load<i32>(out));
    x += step;
    out += 4;
  } while (out < end);
}

export function fir(
  out: usize,
  source: usize,
  count: i32,
  stride: i32,
  taps: usize,
  tapCount: i32,
): void {
  const end = out + count * 4;
  const spareBytes = (tapCount & 7) * 2;
  for (let at = out, x = source; at < end; at += 4, x += stride * 2) {
    let sum = 0;
    for (let k = 0; k < spareBytes; k += 2) sum += i32(load<i16>(x + k)) * load<i16>(taps + k);
    store<i32>(at, sum);
  }
  for (let k = spareBytes; k < tapCount * 2; k += 16)
    addEightTaps(out, end, source + k, stride * 2, taps + k);
}

export function fir32(out: usize, source: usize, count: i32, taps: usize, tapCount: i32): void {
  for (const end = out + count * 4; out < end; out += 4, source += 4) {
    let sum: i64 = 0;
    for (let k = 0; k < tapCount * 4; k += 4)
      sum += i64(load<i32>(source + k)) * load<i32>(taps + k);
    store<i32>(out, saturateTo32(sum >> 31));
  }
}

export function waveletStep(
  out: usize,
  source: usize,
  count: i32,
  taps: usize,
  tapCount: i32,
  sums: usize,
): i32 {
  const end = source + count * 2;
  for (let at = 0; at < (tapCount - 1) * 2; at += 2) {
    store<i16>(source - 2 - at, load<i16>(source + at));
    store<i16>(end + at, load<i16>(end - 2 - at));
  }
  const halved = (count + tapCount - 1) >> 1;
  fir(sums, source - (tapCount - 2) * 2, halved, 2, taps, tapCount);
  return narrow(out, sums, halved);
}
