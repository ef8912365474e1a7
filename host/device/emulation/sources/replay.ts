import type { Signal } from '../../../data/recordings/recording.ts';
import { InputError } from '../../../support/errors.ts';
import { pack } from '../../../support/bytes.ts';
import { MAX_COUNT, MIN_COUNT, packSamples, SAMPLE_BYTES } from '../../../reference/samples.ts';
import { encodeFrame } from '../../protocol/framing.ts';
import { FrameType, SOURCE_PAYLOAD_BYTES } from '../../protocol/protocol.ts';
import { encodeSignalFormat } from '../../protocol/signal-format.ts';

export interface ReplayOptions {
  /** 1 is real time. */
  speed?: number;
  microvoltsPerCount?: number;
}

/** Takes as many of the bytes as it can without waiting, and returns how many. */
export type Sink = (bytes: Uint8Array) => number;

const TICK_MS = 20;
const MAX_PACKET_SECONDS = 1 / 8;
/** Work for one tick is bounded, so that a high speed cannot starve this process. */
const MAX_PACKETS_PER_TICK = 256;

/** Plays a signal as a sample source would, round and round. */
export class Replay {
  private readonly declaration: Buffer;
  private readonly counts: Int32Array[];
  private readonly packetFrames: number;
  private readonly speed: number;
  private sentFrames = 0;
  private nextDeclarationFrame = 0;
  private unsent: Uint8Array = Buffer.of();

  constructor(
    private readonly signal: Signal,
    { speed = 1, microvoltsPerCount = 1 / 32 }: ReplayOptions = {},
  ) {
    const { channels, sampleRate } = signal;
    const format = encodeSignalFormat({ channels, sampleRate, microvoltsPerCount });
    if (format.length > SOURCE_PAYLOAD_BYTES) {
      throw new InputError(
        `Cannot replay these ${channels.length} channels: declaring them takes ${format.length} ` +
          `bytes, and a board takes ${SOURCE_PAYLOAD_BYTES}. Use fewer, or shorter names.`,
      );
    }
    if (signal.microvolts[0].length === 0) throw new InputError('Cannot replay an empty signal.');
    if (!(speed > 0)) throw new InputError(`Cannot replay at speed ${speed}. Give one above 0.`);
    this.speed = speed;
    this.declaration = encodeFrame(FrameType.sourceDeclare, 0, format);
    this.counts = signal.microvolts.map((channel) =>
      new Int32Array(channel.length).map((_, frame) =>
        Math.min(MAX_COUNT, Math.max(MIN_COUNT, Math.round(channel[frame] / microvoltsPerCount))),
      ),
    );
    const fitting = (SOURCE_PAYLOAD_BYTES - 4) / (SAMPLE_BYTES * channels.length);
    this.packetFrames = Math.max(1, Math.floor(Math.min(fitting, sampleRate * MAX_PACKET_SECONDS)));
  }

  /** Returns the function that stops it. A board that cannot keep up slows the replay down. */
  start(sink: Sink): () => void {
    const framesPerMs = (this.signal.sampleRate * this.speed) / 1000;
    let before = performance.now();
    let dueFrames = this.packetFrames;
    const send = (): void => {
      const now = performance.now();
      // At most a second is made up for, so that a pause is not followed by a flood.
      const backlog = Math.max(this.packetFrames, 1000 * framesPerMs);
      dueFrames = Math.min(dueFrames + (now - before) * framesPerMs, backlog);
      before = now;
      for (let packets = 0; packets < MAX_PACKETS_PER_TICK; packets++) {
        if (this.unsent.length === 0) {
          if (dueFrames < this.packetFrames) return;
          dueFrames -= this.queuePacket();
        }
        this.unsent = this.unsent.subarray(sink(this.unsent));
        if (this.unsent.length > 0) return;
      }
    };
    send();
    const timer = setInterval(send, TICK_MS);
    return () => clearInterval(timer);
  }

  /** Returns how many frames the packet has. */
  private queuePacket(): number {
    const { counts } = this;
    const from = this.sentFrames % counts[0].length;
    const to = Math.min(from + this.packetFrames, counts[0].length);
    const samples = packSamples(counts, from * counts.length, to * counts.length);
    this.unsent = encodeFrame(FrameType.sourceFrames, 0, pack([this.sentFrames >>> 0], samples));
    // Repeated for a board that has restarted.
    if (this.sentFrames >= this.nextDeclarationFrame) {
      this.unsent = Buffer.concat([this.declaration, this.unsent]);
      this.nextDeclarationFrame = this.sentFrames + this.signal.sampleRate / 2;
    }
    this.sentFrames += to - from;
    return to - from;
  }
}
