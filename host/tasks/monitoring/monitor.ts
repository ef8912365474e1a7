// Emits a board's live events, and reconnects when the board is unplugged or reset.

import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Device } from '../../device/connection/device.ts';
import { DeviceError, EegforgeError } from '../../support/errors.ts';
import { type Reporter, silentReporter } from '../../support/reporter.ts';
import { grouped } from '../../support/text/format.ts';
import type { Moment, MonitorEvent } from './events.ts';
import { follow, type IdentifiedBoard, identify } from './follow.ts';
import { markerText } from '../../data/logs/markers.ts';
import { baudNeeded, type RawStreamMode, RawStream } from '../../device/connection/raw-stream.ts';
import { Timeline } from './timeline.ts';
import { FrameType } from '../../device/protocol/protocol.ts';

interface MonitorOptions {
  /** `view` adds the samples. `proof` also resets the module, so that the log can be verified. */
  samples?: Exclude<RawStreamMode, 'timing'>;
  /** How long to look for a board that was lost. For ever, if not given. */
  reconnectSeconds?: number;
  /** The rate of a real serial line, to warn if the raw stream needs more. */
  baudRate?: number;
  signal?: AbortSignal;
  reporter?: Reporter;
}

const RETRY_MS = 200;
/** About ten minutes of samples, or 10 MB. A consumer that is further behind loses events. */
const MAX_QUEUED_EVENTS = 2 ** 14;

/** Can be iterated once. An error before the first sample is thrown; a later one becomes a gap. */
export class Monitor implements AsyncIterable<MonitorEvent> {
  private readonly queue = new Readable({ objectMode: true, read: () => undefined });
  private readonly timeline = new Timeline(
    (event) => this.emit(event),
    () => this.queue.readableLength >= MAX_QUEUED_EVENTS,
  );
  private readonly stopping = new AbortController();
  private readonly reporter: Reporter;
  private imageCrc: number | undefined;

  /** `open` is called for each attempt to connect. The monitor closes the device. */
  constructor(
    private readonly open: () => Promise<Device>,
    private readonly options: MonitorOptions = {},
  ) {
    this.reporter = options.reporter ?? silentReporter;
  }

  now(): Moment {
    return this.timeline.now();
  }

  /** `at` backdates a marker, whose text may have taken time to type. */
  mark(text = '', at = this.now()): void {
    this.emit({ type: 'marker', ...at, text: markerText(text) });
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<MonitorEvent> {
    const { signal } = this.options;
    const stop = (): void => {
      this.stopping.abort();
      this.queue.push(null);
    };
    if (signal?.aborted) return;
    signal?.addEventListener('abort', stop);
    let failure: unknown;
    const running = this.stayConnected().catch((error: unknown) => {
      if (!this.stopping.signal.aborted) failure = error;
      stop();
    });
    try {
      // The consumer gets the events that were queued before a failure, and then the failure.
      yield* this.queue;
      if (failure !== undefined) throw failure;
    } finally {
      signal?.removeEventListener('abort', stop);
      stop();
      await running;
    }
  }

  private emit(event: MonitorEvent): void {
    if (!this.stopping.signal.aborted) this.queue.push(event);
  }

  private async stayConnected(): Promise<void> {
    const { timeline } = this;
    const { signal } = this.stopping;
    const giveUpMs = 1000 * (this.options.reconnectSeconds ?? Infinity);
    let outage: { stretch: number; sinceMs: number; reason?: string } | undefined;
    while (!signal.aborted) {
      try {
        await this.connectOnce();
      } catch (error) {
        const isRecoverable =
          error instanceof EegforgeError && !(error instanceof UnrecoverableError);
        if (!isRecoverable || timeline.stretch === 0) throw error;
        if (outage?.stretch !== timeline.stretch)
          outage = { stretch: timeline.stretch, sinceMs: performance.now() };
        timeline.interrupt('disconnected');
        if (performance.now() - outage.sinceMs >= giveUpMs) throw error;
        if (error.message !== outage.reason)
          timeline.emit({ type: 'disconnected', ...timeline.now(), reason: error.message });
        outage.reason = error.message;
        await sleep(RETRY_MS, undefined, { signal }).catch(() => undefined);
      }
    }
  }

  private async connectOnce(): Promise<void> {
    const { signal } = this.stopping;
    const device = await this.open();
    try {
      while (!signal.aborted) {
        const board = await identify(device, this.reporter);
        this.requireSameModel(board);
        await device.link.request(FrameType.release);
        await follow(board, await this.findRawStream(board), this.timeline, signal);
      }
    } finally {
      await device.close();
    }
  }

  private requireSameModel({ identity: { imageCrc, port, recipe } }: IdentifiedBoard): void {
    if ((this.imageCrc ??= imageCrc) === imageCrc) return;
    throw new UnrecoverableError(
      `The board on ${port} has come back with another model (${recipe}). Start the monitor again.`,
    );
  }

  /** Undefined if the firmware is too old to have one. */
  private async findRawStream({ device, header }: IdentifiedBoard): Promise<RawStream | undefined> {
    const { samples, baudRate = Infinity } = this.options;
    const rawStream = new RawStream(device.link, samples ?? 'timing', header.channels.length);
    if (!(await rawStream.exists())) {
      const lack = `the signal on ${device.port} needs newer firmware than the board has. Update the board's firmware.`;
      if (samples === 'proof') throw new UnrecoverableError(`Recording ${lack}`);
      if (samples) this.reporter.warn(`Showing ${lack}`);
      return undefined;
    }
    if (samples && baudNeeded(header) > baudRate) {
      this.reporter.warn(
        `${header.channels.length} channels at ${header.sampleRate} Hz need ` +
          `${grouped(baudNeeded(header))} baud, so a serial line at ${grouped(baudRate)} cannot ` +
          "carry the signal, though a chip's own USB port can. Build the firmware with a higher " +
          'rate and give it with --baud, or train with fewer --channels.',
      );
    }
    return rawStream;
  }
}

/** An error that reconnecting would not cure. */
class UnrecoverableError extends DeviceError {}
