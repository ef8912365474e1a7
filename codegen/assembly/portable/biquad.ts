import { saturateTo32 } from './arithmetic';

const SECTION_BYTES = 20;
const STATE_BYTES = 20;

/** One direct form I section. Unless `stateful`, it starts from zeros and ignores `state`. */
function filter(
  samples: usize,
  count: i32,
  coefficients: usize,
  state: usize,
  stateful: bool,
): void {
  const b0 = i64(load<i32>(coefficients, 0));
  const b1 = i64(load<i32>(coefficients, 4));
  const b2 = i64(load<i32>(coefficients, 8));
  const minusA1 = i64(load<i32>(coefficients, 12));
  const minusA2 = i64(load<i32>(coefficients, 16));
  let x1: i64 = stateful ? load<i32>(state, 0) : 0;
  let x2: i64 = stateful ? load<i32>(state, 4) : 0;
  let y1: i64 = stateful ? load<i32>(state, 8) : 0;
  let y2: i64 = stateful ? load<i32>(state, 12) : 0;
  let remainder: i64 = stateful ? load<u32>(state, 16) : 0;
  for (const end = samples + count * 4; samples < end; samples += 4) {
    const x = i64(load<i32>(samples));
    const sum = remainder + b0 * x + b1 * x1 + b2 * x2 + minusA1 * y1 + minusA2 * y2;
    remainder = sum & ((1 << 29) - 1);
    x2 = x1;
    x1 = x;
    y2 = y1;
    y1 = sum >> 29;
    if (y1 != i32(y1)) y1 = saturateTo32(y1);
    store<i32>(samples, y1);
  }
  if (!stateful) return;
  store<i32>(state, x1, 0);
  store<i32>(state, x2, 4);
  store<i32>(state, y1, 8);
  store<i32>(state, y2, 12);
  store<i32>(state, remainder, 16);
}

export function biquad(samples: usize, count: i32, coefficients: usize, state: usize): void {
  filter(samples, count, coefficients, state, true);
}

export function biquadBlock(
  samples: usize,
  count: i32,
  rows: i32,
  stride: i32,
  coefficients: usize,
  states: usize,
): void {
  for (; rows > 0; rows--, samples += stride * 4, states += STATE_BYTES)
    biquad(samples, count, coefficients, states);
}

export function cascade(samples: usize, count: i32, sections: usize, sectionCount: i32): void {
  for (; sectionCount > 0; sectionCount--, sections += SECTION_BYTES)
    filter(samples, count, sections, 0, false);
}
