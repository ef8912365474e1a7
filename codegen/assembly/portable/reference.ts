// Kernels that take from each channel what other channels say is not its own.

import { saturateTo32 } from './arithmetic';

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
