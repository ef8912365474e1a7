import type { ImageHeader } from '../bundles/image.ts';
import { reachOf, strideOf } from '../../reference/resampling/conversion.ts';
import { DeviceError } from '../../support/errors.ts';
import { pack, unsignedWords } from '../../support/bytes.ts';
import { liveWindows, type LiveWindow, type Subscription } from './live-windows.ts';
import { FrameType } from '../protocol/protocol.ts';
import { readSourceFormat, type Connection } from './connection.ts';

/** How much signal a board goes on sending for unasked. A fast replay passes it in a moment. */
const LEASE_SECONDS = 60;
/** Quiet spells in a row in which the board finished windows and no record came whole. */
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
      // Not sooner, since a source may declare itself after the call.
      span ??= await spanAtSource(connection, model, freshFrames);
      // Unsigned, so that it also holds once a source has restarted, which resets the module.
      fresh ||= (record.endFrame - lease.firstFrame) >>> 0 >= span;
      if (fresh) yield record;
    }
  } finally {
    await lease.end();
  }
}

/** How many of the source's frames go into these of the model's, through the resampler. */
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

/** Keeps asking for records, since a board stops sending them to a host that has gone quiet. */
class Lease implements Subscription {
  readonly event = FrameType.eventRecord;
  /** The source's number for the first frame to reach the board after `open`. */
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
    // A failure leads to a quiet spell, which reports it.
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
    // A link that has failed has its own error, and the lease runs out by itself.
    await this.ask(0).catch(() => undefined);
  }

  private async ask(words: number): Promise<number[]> {
    const request = pack([words, this.frames]);
    return unsignedWords(await this.connection.link.request(FrameType.records, request, 8));
  }
}
