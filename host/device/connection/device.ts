// The host's interface to a connected board: status, flashing, streaming and live predictions.

import { readImageHeader, type ImageHeader } from '../bundles/image.ts';
import { silentReporter, type Reporter } from '../../support/reporter.ts';
import { unsignedWords } from '../../support/bytes.ts';
import { type Flashed, flashImage, type FlashOptions } from './flash.ts';
import { Link } from './link.ts';
import { liveWindows, type LiveWindow } from './live-windows.ts';
import { writeWearerProfile } from './upload.ts';
import { Area, FrameType } from '../protocol/protocol.ts';
import { liveRecords } from './live-records.ts';
import { describeFallback } from '../protocol/status-error.ts';
import { handshake, readArea, type DeviceInfo, type Connection } from './connection.ts';
import { streamSamples, type StreamOptions, type WindowRecord } from './stream.ts';
import { tracedWire } from './trace.ts';
import { openSerialWire } from './wire.ts';

export interface ConnectOptions {
  reporter?: Reporter;
  baudRate?: number;
  /** How long the board may stay silent. A busy board's keep-alive events restart this. */
  timeoutMs?: number;
  /** Called with a line of text for each frame sent or received. */
  trace?: (line: string) => void;
}

export interface DeviceStatus {
  /** 0 if the board has no model. */
  imageBytes: number;
  firmwareBytes: number;
  /** The sum of the next three. */
  ramBytes: number;
  staticBytes: number;
  /** This and the stack are peaks since the model was loaded. */
  arenaBytes: number;
  stackBytes: number;
  losses: Losses;
  /** Whether the model has passed its probation on live signal. False on older firmware. */
  confirmed: boolean;
  /** Present if the board has rolled back to its previous model: the status of the failure. */
  fallback?: number;
}

/** The first two count from the start of the connection, the rest from the board's last reset. */
interface Losses {
  damagedReplies: number;
  retries: number;
  damagedRequests: number;
  repeatedRequests: number;
  /** Dropped by the board because nobody read its port. */
  unsentBytes: number;
  damagedSourcePackets: number;
  lostSourceFrames: number;
}

const DEFAULT_BAUD_RATE = 115200;
const DEFAULT_TIMEOUT_MS = 8000;

export async function connect(port: string, options: ConnectOptions = {}): Promise<Device> {
  const wire = await openSerialWire(port, options.baudRate ?? DEFAULT_BAUD_RATE);
  const traced = options.trace ? tracedWire(wire, options.trace) : wire;
  const link = new Link(traced, options.timeoutMs ?? DEFAULT_TIMEOUT_MS);
  try {
    return new Device(await handshake(link), options.reporter ?? silentReporter);
  } catch (error) {
    await link.close();
    throw error;
  }
}

/** A board that runs the firmware. */
export class Device {
  readonly port: string;
  readonly info: DeviceInfo;
  private hasCheckedFallback = false;

  constructor(
    readonly connection: Connection,
    private readonly reporter: Reporter,
  ) {
    this.port = connection.link.port;
    this.info = connection.info;
    // After a rollback the description that the host read is stale, so predictions would be
    // misread.
    connection.link.listeners.set(FrameType.eventFallback, (payload) =>
      connection.link.fail(
        `The board on ${this.port} ${describeFallback(unsignedWords(payload)[0])}. ` +
          'Connect again to use that, or flash another.',
      ),
    );
  }

  async status(): Promise<DeviceStatus> {
    const { link } = this.connection;
    const words = unsignedWords(await link.request(FrameType.status, undefined, 40));
    const [imageBytes, firmwareBytes, staticBytes, arenaBytes, stackBytes] = words;
    return {
      imageBytes,
      firmwareBytes,
      ramBytes: staticBytes + arenaBytes + stackBytes,
      staticBytes,
      arenaBytes,
      stackBytes,
      losses: {
        damagedReplies: link.losses.damagedFrames,
        retries: link.losses.retries,
        damagedRequests: words[5],
        repeatedRequests: words[6],
        unsentBytes: words[7],
        damagedSourcePackets: words[8],
        lostSourceFrames: words[9],
      },
      confirmed: words[11] === 1,
      ...(words[10] > 0 && { fallback: words[10] }),
    };
  }

  /** Until this succeeds the board keeps its earlier model. `source` names the image in errors. */
  async flash(image: Uint8Array, source: string, options: FlashOptions = {}): Promise<Flashed> {
    await this.warnOfFallback();
    return flashImage(this.connection, image, source, options, this.reporter);
  }

  private async warnOfFallback(): Promise<void> {
    if (this.hasCheckedFallback) return;
    this.hasCheckedFallback = true;
    const { fallback } = await this.status();
    if (fallback) this.reporter.warn(`The board on ${this.port} ${describeFallback(fallback)}.`);
  }

  readImage(offset = 0, length = Infinity): Promise<Uint8Array> {
    return readArea(this.connection, Area.image, offset, length);
  }

  /** The board computes this afresh from its flash. It equals `crc32(image)` if that is intact. */
  async imageCrc(): Promise<number> {
    return (await this.connection.link.request(FrameType.checksum, undefined, 4)).readUInt32LE();
  }

  async readHeader(): Promise<ImageHeader> {
    await this.warnOfFallback();
    return readImageHeader(this.readImage.bind(this), `The model on ${this.port}`);
  }

  /** The active wearer profile. Undefined if there is none, or it was written for another image. */
  async readWearerProfile(): Promise<Uint8Array | undefined> {
    const bytes = await readArea(this.connection, Area.profile, 0, this.info.profileBytes);
    // Copied to a buffer of its own, so that it is aligned for any typed array.
    return bytes.length > 0 ? new Uint8Array(bytes) : undefined;
  }

  /** Replaces the running image's wearer profile and restarts the stream. Undefined erases it. */
  writeWearerProfile(bytes: Uint8Array | undefined): Promise<void> {
    return writeWearerProfile(this.connection, bytes ?? new Uint8Array(), this.reporter);
  }

  /** `counts` has an array for each of the model's channels, in its order and its unit. */
  async *stream(counts: Int32Array[], options: StreamOptions): AsyncGenerator<WindowRecord> {
    yield* streamSamples(this.connection, await this.readHeader(), counts, options);
  }

  async *predictions(signal?: AbortSignal): AsyncGenerator<LiveWindow> {
    const subscription = { event: FrameType.eventPrediction };
    yield* liveWindows(this.connection, await this.readHeader(), subscription, signal);
  }

  /** Like `predictions`, but with the first `words` of each window's output record. */
  async *records(
    words: number,
    signal?: AbortSignal,
    { freshFrames = 0 } = {},
  ): AsyncGenerator<LiveWindow> {
    yield* liveRecords(this.connection, await this.readHeader(), words, freshFrames, signal);
  }

  close(): Promise<void> {
    return this.connection.link.close();
  }
}
