// Kernels that subtract a reference from each channel: the common average, or a filtered ECG.

import { saturate, saturateTo32 } from './arithmetic';
import { energy16 } from './statistics';

const LEAST_POWER = 10000;

export function removeMean(samples: usize, count: i32, rows: i32, stride: i32): void {
  for (const end = samples + count * 4; samples < end; samples += 4) {
    const frameEnd = samples + rows * stride * 4;
    let sum: i64 = 0;
    for (let at = samples; at < frameEnd; at += stride * 4) sum += load<i32>(at);
    const mean = sum / rows;
    for (let at = samples; at < frameEnd; at += stride * 4) {
      store<i32>(at, saturateTo32(i64(load<i32>(at)) - mean));
    }
  }
}

/** One step of normalised least mean squares: updates the Q24 weights, and returns the error. */
function adapt(sample: i32, weights: usize, recent: usize, taps: i32, gain: i64): i32 {
  let estimate: i64 = 0;
  for (let k = 0; k < taps; k++)
    estimate += i64(load<i32>(weights + k * 4)) * load<i16>(recent + k * 2);
  const error = saturateTo32(i64(sample) - (estimate >> 15));
  const step = (gain * saturate(error, 17)) >> 17;
  for (let k = 0; k < taps; k++, weights += 4) {
    const change = (step * load<i16>(recent + k * 2) + (1 << 15)) >> 16;
    store<i32>(weights, saturateTo32(change + load<i32>(weights)));
  }
  return error;
}

export function cancelReference(
  samples: usize,
  count: i32,
  rows: i32,
  stride: i32,
  state: usize,
  taps: i32,
  memoryBits: i32,
): void {
  const recent = state + 4 + rows * taps * 4;
  for (const end = samples + count * 4; samples < end; samples += 4) {
    const newest = saturate(load<i32>(samples + rows * stride * 4) >> 9, 16);
    for (let at = recent + (taps - 1) * 2; at > recent; at -= 2) store<i16>(at, load<i16>(at - 2));
    store<i16>(recent, newest);
    let power = i64(load<u32>(state));
    power += (i64(newest * newest) - power) >> memoryBits;
    store<u32>(state, u32(power));
    const usual = (max(power, LEAST_POWER) * taps) << memoryBits;
    const gain = (i64(1) << 48) / (usual + i64(energy16(recent, taps)));
    for (let row = 0, at = samples; row < rows; row++, at += stride * 4) {
      store<i32>(at, adapt(load<i32>(at), state + 4 + row * taps * 4, recent, taps, gain));
    }
  }
}
