// Receives the output records of live windows, which calibration and enrolment need.

import type { ImageHeader } from '../bundles/image.ts';
import { reachOf, strideOf } from '../../reference/resampling/signal-format.ts';
import { DeviceError } from '../../support/errors.ts';
import { pack, unsignedWords } from '../../support/bytes.ts';
import { liveWindows, type LiveWindow, type Subscription } from './live-windows.ts';
import { FrameType } from '../protocol/protocol.ts';
import { readSourceFormat, type Connection } from './connection.ts';

/** The board stops sending records after this much signal, unless the request is renewed. */
const LEASE_SECONDS = 60;
/** The limit on consecutive checks that find new windows but no intact record. */
const MAX_MISSED_CHECKS = 16;

/**
 * Yields the first `words` of each live window's output record, until `signal` aborts. Given the
 * window's length as `freshFrames`, it leaves out the windows that began before the call.
 */
export async function* liveRecords(
  connection: Connection,
  model: ImageHeader,
  words: number,
  freshFrames: number,
  signal?: AbortSignal,
): AsyncGenerator<LiveWindow> {
  if (!Number.isInteger(words) || words < 1 || words > model.outputWords) {
    throw new RangeError(`The model's record has ${model.outputWords} words, not ${words}.`);
  }
  const lease = new Lease(connection, words, Math.ceil(LEASE_SECONDS * model.sampleRate));
  try {
    let fresh = false;
    let span: number | undefined;
    for await (const record of liveWindows(connection, model, lease, signal)) {
      // Read at the first record, because the source may declare its format only after this call.
      span ??= await spanAtSource(connection, model, freshFrames);
      // The difference is unsigned so that a restarted source, which resets the module, counts as
      // fresh.
      fresh ||= (record.endFrame - lease.firstFrame) >>> 0 >= span;
      if (fresh) yield record;
    }
  } finally {
    await lease.end();
  }
}

/** How many source frames the resampler reads to make `frames` frames at the model's rate. */
async function spanAtSource(
  connection: Connection,
  model: ImageHeader,
  frames: number,
): Promise<number> {
  if (frames === 0) return 0;
  const { sampleRate } = (await readSourceFormat(connection)) ?? model;
  const reach = reachOf(strideOf(sampleRate, model.sampleRate));
  return Math.ceil((frames * sampleRate) / model.sampleRate) + 2 * reach;
}

/** Renews the request for records, since a board stops sending them to a host that is silent. */
class Lease implements Subscription {
  readonly event = FrameType.eventRecord;
  /** The source's index of the first frame to reach the board after `open`. */
  firstFrame = 0;
  private nextWindow = 0;
  private missedChecks = 0;
  private renewing = false;

  constructor(
    private readonly connection: Connection,
    private readonly words: number,
    private readonly frames: number,
  ) {}

  async open(): Promise<number> {
    [this.nextWindow, this.firstFrame] = await this.ask(this.words);
    return this.nextWindow;
  }

  onArrival(): void {
    this.missedChecks = 0;
    if (this.renewing) return;
    this.renewing = true;
    // If this fails the records stop, and `onQuiet` then reports the error.
    void this.ask(this.words)
      .catch(() => undefined)
      .then(() => (this.renewing = false));
  }

  async onQuiet(): Promise<void> {
    const [nextWindow] = await this.ask(this.words);
    if (nextWindow !== this.nextWindow && ++this.missedChecks > MAX_MISSED_CHECKS) {
      throw new DeviceError(
        `The board on ${this.connection.link.port} computes windows, but none of their records ` +
          'arrives whole. Check the cable, and that no other program uses the port.',
      );
    }
    this.nextWindow = nextWindow;
  }

  async end(): Promise<void> {
    // Ignore a failure: a broken link reports its own error, and the lease expires anyway.
    await this.ask(0).catch(() => undefined);
  }

  private async ask(words: number): Promise<number[]> {
    const request = pack([words, this.frames]);
    return unsignedWords(await this.connection.link.request(FrameType.records, request, 8));
  }
}
