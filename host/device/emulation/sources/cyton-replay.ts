// A Cyton on the wall clock, for boards whose source wire is a pseudo-terminal.

import type { Sink } from './replay.ts';
import type { Signal } from '../../../data/recordings/recording.ts';
import { InputError } from '../../../support/errors.ts';
import { Cyton } from './cyton.ts';

const TICK_MS = 20;
/** No more signal than this is made up for, so that a pause is not followed by a flood. */
const MAX_STEP_NANOS = 1e9;

export class CytonReplay {
  private readonly speed: number;

  /** `signal` is from `wireSignal`. A speed of 1 is real time. */
  constructor(
    private readonly signal: Signal,
    { speed = 1 }: { speed?: number } = {},
  ) {
    if (!(speed > 0)) throw new InputError(`Cannot replay at speed ${speed}. Give one above 0.`);
    this.speed = speed;
  }

  /**
   * `read` gives what the board has sent, without waiting. Returns the function that stops the
   * replay. A board that cannot keep up slows it down.
   */
  start(sink: Sink, read: () => Uint8Array): () => void {
    let nanos = 0;
    let before = performance.now();
    let unsent: Uint8Array = Buffer.of();
    const cyton = new Cyton({ signal: this.signal, now: () => nanos });
    const timer = setInterval(() => {
      const now = performance.now();
      if (unsent.length === 0) {
        nanos += Math.min((now - before) * 1e6 * this.speed, MAX_STEP_NANOS);
        cyton.receive(read());
        unsent = cyton.transmit();
      }
      before = now;
      if (unsent.length > 0) unsent = unsent.subarray(sink(unsent));
    }, TICK_MS);
    return () => clearInterval(timer);
  }
}
