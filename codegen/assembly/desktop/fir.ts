import { fir as plainFir } from '../portable/index';

/** Computes four outputs, whose inputs start two samples apart. It needs at least two taps. */
function everySecond(source: usize, taps: usize, tapCount: i32): v128 {
  const last = (tapCount - 2) * 2;
  // An odd last tap pairs with a zero before it, so that nothing is read past the input.
  const lastPair = load<i32>(taps + last) & (tapCount & 1 ? ~0xffff : ~0);
  let sums = i32x4.dot_i16x8_s(v128.load(source + last), i32x4.splat(lastPair));
  for (let at = 0; at < last; at += 4) {
    const products = i32x4.dot_i16x8_s(v128.load(source + at), v128.load32_splat(taps + at));
    sums = i32x4.add(sums, products);
  }
  return sums;
}

export function fir(
  out: usize,
  source: usize,
  count: i32,
  stride: i32,
  taps: usize,
  tapCount: i32,
): void {
  for (; stride == 1 && tapCount > 1 && count >= 8; count -= 8, out += 32, source += 16) {
    const even = everySecond(source, taps, tapCount);
    const odd = everySecond(source + 2, taps, tapCount);
    v128.store(out, v128.shuffle<i32>(even, odd, 0, 4, 1, 5));
    v128.store(out, v128.shuffle<i32>(even, odd, 2, 6, 3, 7), 16);
  }
  for (; stride == 2 && tapCount > 1 && count >= 4; count -= 4, out += 16, source += 16) {
    v128.store(out, everySecond(source, taps, tapCount));
  }
  if (count > 0) plainFir(out, source, count, stride, taps, tapCount);
}
