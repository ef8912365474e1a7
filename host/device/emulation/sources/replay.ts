// Replays a signal in a loop as a sample source would send it, in the protocol's own frames.

import type { Signal } from '../../../data/recordings/recording.ts';
import { InputError } from '../../../support/errors.ts';
import { pack } from '../../../support/bytes.ts';
import { MAX_COUNT, MIN_COUNT, packSamples, SAMPLE_BYTES } from '../../../reference/samples.ts';
import { encodeFrame } from '../../protocol/framing.ts';
import { FrameType, SOURCE_PAYLOAD_BYTES } from '../../protocol/protocol.ts';
import { encodeSignalFormat } from '../../protocol/signal-format.ts';

/** Takes as many of the bytes as it can without waiting, and returns how many. */
export type Sink = (bytes: Uint8Array) => number;

/**
 * Starts playing, and returns the function that stops it. `read` gives what the board has sent,
 * without waiting. A board that cannot keep up slows the replay down.
 */
export type Replay = (sink: Sink, read: () => Uint8Array) => () => void;

export const TICK_MS = 20;
const MAX_PACKET_SECONDS = 1 / 8;
/** Bounds the work of one tick, so that a high speed cannot starve this process. */
const MAX_PACKETS_PER_TICK = 256;

/** A `speed` of 1 is real time. */
export function framedReplay(signal: Signal, speed: number, microvoltsPerCount = 1 / 32): Replay {
  const { channels, sampleRate, microvolts } = signal;
  const format = encodeSignalFormat({ channels, sampleRate, microvoltsPerCount });
  if (format.length > SOURCE_PAYLOAD_BYTES) {
    throw new InputError(
      `Cannot replay these ${channels.length} channels: declaring them takes ${format.length} ` +
        `bytes, and a board takes ${SOURCE_PAYLOAD_BYTES}. Use fewer, or shorter names.`,
    );
  }
  if (microvolts[0].length === 0) throw new InputError('Cannot replay an empty signal.');
  const declaration = encodeFrame(FrameType.sourceDeclare, 0, format);
  const counts = microvolts.map((channel) =>
    new Int32Array(channel.length).map((_, frame) =>
      Math.min(MAX_COUNT, Math.max(MIN_COUNT, Math.round(channel[frame] / microvoltsPerCount))),
    ),
  );
  const fitting = (SOURCE_PAYLOAD_BYTES - 4) / (SAMPLE_BYTES * channels.length);
  const packetFrames = Math.max(1, Math.floor(Math.min(fitting, sampleRate * MAX_PACKET_SECONDS)));

  function* packets(): Generator<{ bytes: Buffer; frames: number }, never> {
    for (let sent = 0, nextDeclaration = 0; ;) {
      const from = sent % counts[0].length;
      const to = Math.min(from + packetFrames, counts[0].length);
      const samples = packSamples(counts, from * counts.length, to * counts.length);
      let bytes = encodeFrame(FrameType.sourceFrames, 0, pack([sent >>> 0], samples));
      // The format is declared twice a second, in case the board has restarted.
      if (sent >= nextDeclaration) {
        bytes = Buffer.concat([declaration, bytes]);
        nextDeclaration = sent + sampleRate / 2;
      }
      sent += to - from;
      yield { bytes, frames: to - from };
    }
  }
  return (sink) => sendAtRate(packets(), packetFrames, sampleRate * speed, sink);
}

function sendAtRate(
  packets: Iterator<{ bytes: Buffer; frames: number }, never>,
  packetFrames: number,
  framesPerSecond: number,
  sink: Sink,
): () => void {
  // At most a second is caught up on, so that a pause is not followed by a flood.
  const maxBacklog = Math.max(packetFrames, framesPerSecond);
  let before = performance.now();
  let dueFrames = packetFrames;
  let unsent: Uint8Array = Buffer.of();
  const send = (): void => {
    const now = performance.now();
    dueFrames = Math.min(dueFrames + ((now - before) * framesPerSecond) / 1000, maxBacklog);
    before = now;
    for (let count = 0; count < MAX_PACKETS_PER_TICK; count++) {
      if (unsent.length === 0) {
        if (dueFrames < packetFrames) return;
        const { bytes, frames } = packets.next().value;
        unsent = bytes;
        dueFrames -= frames;
      }
      unsent = unsent.subarray(sink(unsent));
      if (unsent.length > 0) return;
    }
  };
  send();
  const timer = setInterval(send, TICK_MS);
  return () => clearInterval(timer);
}
