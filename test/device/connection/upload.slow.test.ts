import { expect, test } from 'vitest';
import { findBoard } from '../../../host/device/boards/board.ts';
import { pack } from '../../../host/support/bytes.ts';
import { crc32 } from '../../../host/support/crc32.ts';
import { encodeFrame, FrameDecoder } from '../../../host/device/protocol/framing.ts';
import { FrameType, Status } from '../../../host/device/protocol/protocol.ts';
import { CheckError, InputError } from '../../../host/support/errors.ts';
import {
  compile,
  compileProbe,
  probeContents,
  probeImage,
  runningMark,
} from '../../helpers/board/modules.ts';
import { forceUpload, withFreshCrc, rig, statusOf } from '../../helpers/board/rig.ts';

const native = findBoard('native');
const image = (changes) => probeImage('native', { mark: 2, tableBytes: 4000, ...changes });

/** The probe with one run of its code replaced. */
function edited(from, to) {
  const module = Buffer.from(probeContents('native').module);
  module.set(to, module.indexOf(Buffer.from(from)));
  return module;
}

async function rigWithModel(options) {
  const parts = await rig(native, options);
  await parts.device.flash(probeImage('native'), 'first');
  return parts;
}

test('the firmware refuses each bad image with its own code, and keeps its model', async () => {
  const { device, link } = await rigWithModel();
  const stranger = `@external("env", "f") declare function f(): i32;
    export function step(): i32 { return f(); }`;
  const cases = [
    ['otherBoard', probeImage('mps2-an386')],
    ['newerKernels', image({ kernelVersion: 1000 })],
    ['newerFormat', withFreshCrc(image(), (bytes) => bytes.writeUInt16LE(2, 8))],
    ['newerFormat', withFreshCrc(image(), (bytes) => bytes.writeUInt16LE(99, 16))],
    ['outOfMemory', image({ memoryBytes: native.ramBytes })],
    ['outOfMemory', image({ memoryBytes: 2 ** 32 - 1 })],
    ['imageTooLarge', new Uint8Array(native.slotBytes + 8)],
    ['imageDamaged', image().map((byte, at) => (at === 3000 ? byte ^ 1 : byte))],
    ['imageDamaged', image(), { bytes: 2048 }],
    ['imageDamaged', image(), { crc: 0 }],
    ['badModule', image({ module: Uint8Array.of(1, 2, 3) })],
    ['badModule', image({ module: await compile('export function step(): i32 { return 0; }') })],
    ['badModule', image({ module: await compile(stranger) })],
    // An i64 for an i32, memory.size, and code that cannot be reached.
    ['badModule', image({ module: edited([0x41, 0x1f, 0x6c], [0x42, 0x1f, 0x6c]) })],
    ['badModule', image({ module: edited([0x41, 0x1f, 0x6c], [0x3f, 0x00, 0x6c]) })],
    ['badModule', image({ module: edited([0x41, 0x1f, 0x6c], [0x00, 0x01, 0x6c]) })],
    ['badModule', image({ memoryBytes: 4096 })],
    ['badModule', image({ memoryBytes: 65544 })],
    ['trapped', image({ module: await compileProbe('unreachable();') })],
  ];
  for (const [status, bytes, options] of cases) {
    expect([status, await forceUpload(link, bytes, options)]).toEqual([status, Status[status]]);
    expect(await runningMark(device)).toBe(1);
  }
  expect(await forceUpload(link, image())).toBe(Status.ok);
  expect(await statusOf(link, FrameType.commit, pack([crc32(image())]))).toBe(Status.ok);
  expect(await statusOf(link, FrameType.write, pack([0, 0, 0]))).toBe(Status.noUpload);
  expect(await runningMark(device)).toBe(2);
});

test('the host names the file, the cause and the figures', async () => {
  const { device } = await rigWithModel();
  for (const [bytes, kind, message] of [
    [probeImage('pico'), InputError, /board pico, and this is native.*--board native/],
    [image({ kernelVersion: 1000 }), InputError, /kernel version 1000, and the board has \d/],
    [image().subarray(0, 999), InputError, /damaged/],
    [image({ module: Uint8Array.of(0) }), InputError, /does not load/],
    [image({ memoryBytes: 99_000_000 }), CheckError, /99000000 bytes/],
    [image({ memoryBytes: device.info.freeRamBytes }), CheckError, /more RAM/],
  ]) {
    const error = await device.flash(bytes, 'my.bundle').catch((thrown) => thrown);
    expect(error).toBeInstanceOf(kind);
    expect(error.message).toMatch(message);
    expect(error.message).toContain('my.bundle');
  }
  expect(await runningMark(device)).toBe(1);
});

test('a wrong byte that passes the frame checksum is caught by the hash', async () => {
  const toBoard = (bytes, deliver) => {
    const [{ type, sequence, payload }] = new FrameDecoder().push(bytes);
    if (type === FrameType.write && payload.readUInt32LE() === 1536) payload[4 + 7] ^= 1;
    deliver(encodeFrame(type, sequence, payload));
  };
  const { device } = await rigWithModel({ toBoard });
  await expect(device.flash(image(), 'second')).rejects.toThrow(/differ from those that were sent/);
  expect(await runningMark(device)).toBe(1);
});

test('a section that is unknown but optional is passed over', async () => {
  const { device } = await rig(native);
  const plain = Buffer.from(image());
  // A sixth entry makes the table 8 bytes longer than its padded five.
  const longer = Buffer.concat([plain.subarray(0, 76), pack([77, 88, 0]), plain.subarray(80)]);
  const extended = withFreshCrc(longer, (bytes) => {
    bytes.writeUInt16LE(6, 10);
    bytes.writeUInt32LE(bytes.length, 12);
    for (let at = 20; at < 76; at += 12) bytes.writeUInt32LE(bytes.readUInt32LE(at) + 8, at);
  });
  await device.flash(extended, 'extended');
  expect(await runningMark(device)).toBe(2);
});
