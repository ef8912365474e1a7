// Fixed-point primitives. A name says how its function rounds and whether it saturates.

export function saturate(value: i32, bits: i32): i32 {
  const limit = 1 << (bits - 1);
  return max(min(value, limit - 1), -limit);
}

export function saturateTo32(value: i64): i32 {
  return i32(max(min(value, i64(i32.MAX_VALUE)), i64(i32.MIN_VALUE)));
}

export function mulQ16Floor(value: i32, fraction: i32): i32 {
  return i32((i64(value) * fraction) >> 16);
}

export function mulQ15Floor(value: i32, fraction: i32): i32 {
  return i32((i64(value) * fraction) >> 15);
}
