// Kernels that measure how rough a curve is.

export function countTurns(source: usize, count: i32): i32 {
  let turns = 0;
  for (let i = 1, heading = 0; i < count; i++, source += 2) {
    const step = i32(load<i16>(source, 2)) - i32(load<i16>(source));
    if (step == 0) continue;
    if (heading != 0 && (step ^ heading) < 0) turns++;
    heading = step;
  }
  return turns;
}

export function curveLength(source: usize, count: i32, lag: i32): u64 {
  const end = source + (count - lag) * 2;
  let sum: u64 = 0;
  for (let first = 0; first < lag; first++) {
    let length = 0;
    for (let at = source + first * 2; at < end; at += lag * 2) {
      length += abs(i32(load<i16>(at + lag * 2)) - i32(load<i16>(at)));
    }
    sum += u64(length) * (count / lag - i32(first < count % lag));
  }
  return sum;
}
