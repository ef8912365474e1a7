import { closeSync, constants, openSync, writeSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { pack } from '../../../host/support/bytes.ts';
import { packSamples } from '../../../host/reference/samples.ts';
import { encodeFrame } from '../../../host/device/protocol/framing.ts';
import { FrameType } from '../../../host/device/protocol/protocol.ts';
import { encodeSignalFormat } from '../../../host/device/protocol/signal-format.ts';
import { CHANNELS } from './modules.ts';

export async function take(count, predictions) {
  const taken = [];
  for await (const prediction of predictions) if (taken.push(prediction) === count) break;
  return taken;
}

/** Plays the part of a sample source by hand. */
export function handSource({ sourcePort }) {
  const file = openSync(sourcePort, constants.O_WRONLY | constants.O_NOCTTY);
  onTestFinished(() => closeSync(file));
  const send = (type, payload) => writeSync(file, encodeFrame(type, 0, payload));
  const format = { sampleRate: 128, microvoltsPerCount: 1 / 32, channels: CHANNELS };
  send(FrameType.sourceDeclare, encodeSignalFormat(format));
  return (first, count, value = (frame) => frame) => {
    const counts = CHANNELS.map(() => new Int32Array(count).map((_, at) => value(first + at)));
    send(FrameType.sourceFrames, pack([first], packSamples(counts, 0, 3 * count)));
  };
}
