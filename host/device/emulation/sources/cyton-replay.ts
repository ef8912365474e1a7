// Runs an emulated Cyton in real time, for boards whose source port is a pseudo-terminal.

import { type Replay, TICK_MS } from './replay.ts';
import type { Signal } from '../../../data/recordings/recording.ts';
import { Cyton } from './cyton.ts';

/** At most a second is caught up on, so that a pause is not followed by a flood. */
const MAX_STEP_NANOS = 1e9;

/** `signal` comes from `wireSignal`. A `speed` of 1 is real time. */
export function cytonReplay(signal: Signal, speed: number): Replay {
  return (sink, read) => {
    let nanos = 0;
    let before = performance.now();
    let unsent: Uint8Array = Buffer.of();
    const cyton = new Cyton({ signal, now: () => nanos });
    const timer = setInterval(() => {
      const now = performance.now();
      if (unsent.length === 0) {
        nanos += Math.min((now - before) * 1e6 * speed, MAX_STEP_NANOS);
        cyton.receive(read());
        unsent = cyton.transmit();
      }
      before = now;
      if (unsent.length > 0) unsent = unsent.subarray(sink(unsent));
    }, TICK_MS);
    return () => clearInterval(timer);
  };
}
