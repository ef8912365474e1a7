// A finding of either sanitizer ends the firmware, which fails the test.
import { closeSync, constants, openSync, writeSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findBoard } from '../../host/boards/board.ts';
import { decodeImage } from '../../host/bundles/image.ts';
import { pack } from '../../host/device/bytes.ts';
import { encodeFrame } from '../../host/device/framing.ts';
import { FrameType, Status } from '../../host/device/protocol.ts';
import { encodeSignalFormat } from '../../host/device/signal-format.ts';
import { CHANNELS, probeImage, runningMark } from './modules.ts';
import { forceUpload, resealed, rig, statusOf } from './rig.ts';

const native = findBoard('native');
const image = probeImage('native');
const edges = fc.constantFrom(0, 1, 2, 3, 4, 8, 24, 1544, 2400, 2 ** 31, 2 ** 32 - 8, 2 ** 32 - 1);
const word = fc.oneof(edges, edges, fc.nat(5000), fc.integer({ min: 0, max: 2 ** 32 - 1 }));
const bytes = (maxLength) => fc.uint8Array({ maxLength, size: 'max' });
const payload = fc
  .tuple(fc.array(word, { maxLength: 4 }), fc.oneof(bytes(0), bytes(24), bytes(700)))
  .map(([words, tail]) => pack(words, tail));

test('random requests, packets and noise', async () => {
  const { device, link, wire, emulator } = await rig(native, { sanitize: true });
  await device.flash(image, 'probe');
  const source = openSync(emulator.sourcePort, constants.O_WRONLY | constants.O_NOCTTY);
  const names = encodeSignalFormat({ sampleRate: 1, microvoltsPerCount: 1, channels: CHANNELS });
  const declaration = fc.tuple(word, word).map((s) => pack([128, 1, ...s], names.subarray(16)));
  const frames = fc.tuple(word, fc.uint8Array({ minLength: 180, maxLength: 180 }));
  const packet = fc.oneof(
    fc.oneof(declaration, payload).map((body) => encodeFrame(FrameType.sourceDeclare, 0, body)),
    frames.map(([at, body]) => encodeFrame(FrameType.sourceFrames, 0, pack([at], body))),
    payload.map((body) => encodeFrame(FrameType.sourceFrames, 0, body)),
    bytes(900),
  );
  const seen = new Set();
  for (const [type, body, toSource] of fc.sample(fc.tuple(fc.nat(14), payload, packet), 3000)) {
    writeSync(source, toSource);
    seen.add(await statusOf(link, type, body));
  }
  closeSync(source);
  for (const noise of fc.sample(bytes(4000), 20)) wire.write(noise);
  wire.write(encodeFrame(FrameType.write, 1, new Uint8Array(5000)));
  const deep = [Status.ok, Status.badRequest, Status.noStream, Status.imageDamaged];
  expect([...seen]).toEqual(expect.arrayContaining([...deep, Status.profileTooLarge]));
  expect(await runningMark(device)).toBe(1);
});

test('host and firmware agree on which edited images are whole', async () => {
  const { device, link } = await rig(native, { sanitize: true });
  const { moduleOffset } = decodeImage(image, 'probe');
  const place = fc.integer({ min: 8, max: moduleOffset - 4 });
  const edit = fc.oneof(
    fc.tuple(place, fc.nat(255)).map(
      ([at, value]) =>
        (copy) =>
          copy.writeUInt8(value, at),
    ),
    fc.tuple(place, word).map(
      ([at, value]) =>
        (copy) =>
          copy.writeUInt32LE(value, at & ~3),
    ),
  );
  const seen = new Set();
  for (const change of fc.sample(edit, 600)) {
    const edited = resealed(image, change);
    // wasm3 does not validate modules, so the module may be cut short but not be other bytes.
    if (edited.readUInt32LE(56) !== moduleOffset) continue;
    const status = await forceUpload(link, edited);
    seen.add(status);
    const decode = () => decodeImage(edited, 'edited');
    if (status === Status.imageDamaged || status === Status.newerFormat) expect(decode).toThrow();
    if (status === Status.ok) expect(decode).not.toThrow();
  }
  expect(seen.size).toBeGreaterThan(5);
  await device.flash(image, 'probe');
  expect(await runningMark(device)).toBe(1);
});
