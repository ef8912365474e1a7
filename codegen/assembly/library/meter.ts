// Tells a board's cost meter which stage is running. The meter reads address 0, which holds no
// data, at every kernel call. Any kernel will do, and even a portable module imports `tableWord`.

import { tableWord } from '../kernels';

export let metering = false;

export function resetMeter(enabled: bool): void {
  metering = enabled;
}

export function announce(stage: i32): void {
  store<i32>(0, stage);
  tableWord(0);
  store<i32>(0, 0);
}
