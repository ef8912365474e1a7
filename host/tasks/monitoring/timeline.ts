// Keeps one clock for a live task's whole run, across gaps and reconnections.

import type { BoardEvent, Gap, Identity, Moment, Source } from './events.ts';

/** Limits one BDF+ file, since it is read whole. This is 13 hours of 14 channels at 128 Hz. */
export const MAX_STRETCH_BYTES = 2 ** 28;

const toMilliseconds = (seconds: number): number => Math.round(1000 * seconds) / 1000;

export class Timeline<Who extends Source = Identity> {
  /** The number of the latest gapless run of samples, from 1. */
  stretch = 0;
  nextWindow: number | undefined;
  lostWindows = 0;
  private seconds = 0;
  /** The host's time when the signal last advanced. */
  private heardMs: number | undefined;
  private cause: Gap['cause'] | undefined;
  private returning: Who | undefined;

  constructor(
    readonly emit: (event: BoardEvent<Who>) => void,
    /** Whether the consumer is too far behind. Events are then dropped, and counted as lost. */
    readonly isBehind: () => boolean,
  ) {}

  /** The end of the signal so far. */
  latest(): Moment {
    return { time: new Date().toISOString(), elapsed: toMilliseconds(this.seconds) };
  }

  /** The time of something that happens at the host, such as a marker. */
  now(): Moment {
    return { ...this.latest(), elapsed: toMilliseconds(this.seconds + this.silentSeconds()) };
  }

  /** After a reconnection, `connected` is held back until the signal is back too. */
  connect(identity: Who): void {
    if (this.stretch > 0) this.returning = identity;
    else this.emit({ type: 'connected', ...this.latest(), ...identity });
  }

  advance(seconds: number): void {
    this.seconds += seconds;
    this.heardMs = performance.now();
  }

  /** Notes a gap. The first cause is kept, since a disconnection, for one, also loses samples. */
  interrupt(cause: Gap['cause']): void {
    this.cause ??= cause;
  }

  get isInterrupted(): boolean {
    return this.cause !== undefined || this.heardMs === undefined;
  }

  /** Emits the gap, if there was one, and begins the next run of samples. */
  resume(gapSeconds = this.silentSeconds()): void {
    if (this.cause && this.heardMs !== undefined) {
      const seconds = toMilliseconds(gapSeconds);
      this.seconds += seconds;
      this.emit({ type: 'gap', ...this.latest(), cause: this.cause, seconds });
    }
    if (this.returning) this.emit({ type: 'connected', ...this.latest(), ...this.returning });
    this.cause = this.returning = undefined;
    this.stretch++;
    this.advance(0);
  }

  private silentSeconds(): number {
    return this.heardMs === undefined ? 0 : (performance.now() - this.heardMs) / 1000;
  }
}
