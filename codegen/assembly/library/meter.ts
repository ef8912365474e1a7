// Tells a board's meter which stage is at work. The meter looks at address 0, where no data lies,
// whenever a kernel is called. So this needs no kernel of its own, and works in a portable module.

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
