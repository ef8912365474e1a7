// Removes blinks: subtracts the large coefficients of an undecimated Haar transform's deepest level.
// A channel's state is a position and three ring buffers. Positions and spans here are in bytes.

import { saturateTo32 } from './arithmetic';

function ifAbove(coefficient: i64, threshold: i64): i64 {
  return abs(coefficient) > threshold ? coefficient : 0;
}

function thresholdRow(
  samples: usize,
  count: i32,
  state: usize,
  spanBits: i32,
  threshold: i64,
): void {
  const span = 4 << spanBits;
  const mask = 2 * span - 1;
  const inputs = state + 4;
  let at = (load<i32>(state) * 4) & mask;
  let older: i64 = 0;
  let newer: i64 = 0;
  let artefact: i64 = 0;
  for (let i = 0; i < span; i += 4) {
    older += load<i32>(inputs + ((at + i) & mask));
    newer += load<i32>(inputs + ((at + span + i) & mask));
    artefact += load<i32>(inputs + 3 * span + i);
  }
  for (const end = samples + count * 4; samples < end; samples += 4) {
    const middle = i64(load<i32>(inputs + (at ^ span)));
    older += middle - load<i32>(inputs + at);
    newer += i64(load<i32>(samples)) - middle;
    store<i32>(inputs + at, load<i32>(samples));
    const approximation = ifAbove((newer + older) >> (spanBits + 1), threshold);
    const detail = ifAbove((newer - older) >> (spanBits + 1), threshold);

    const half = inputs + 2 * span + (at & (span - 1));
    const level = saturateTo32(((approximation - detail) >> 1) + load<i32>(half));
    store<i32>(half, i32((approximation + detail) >> 1));
    artefact += i64(level) - load<i32>(half + span);
    store<i32>(half + span, level);
    at = (at + 4) & mask;
    store<i32>(samples, saturateTo32(i64(load<i32>(inputs + at)) - (artefact >> spanBits)));
  }
  store<i32>(state, at >> 2);
}

export function thresholdWavelet(
  samples: usize,
  count: i32,
  rows: i32,
  stride: i32,
  states: usize,
  spanBits: i32,
  threshold: u32,
): void {
  for (let row = 0; row < rows; row++, samples += stride * 4, states += 4 + (16 << spanBits)) {
    thresholdRow(samples, count, states, spanBits, threshold);
  }
}
