import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findBoard } from '../../host/boards/board.ts';
import { connect } from '../../host/device/device.ts';
import { encodeFrame, FrameDecoder } from '../../host/device/framing.ts';
import { FrameType, Status } from '../../host/device/protocol.ts';
import { portError } from '../../host/device/wire.ts';
import { DeviceError } from '../../host/support/errors.ts';
import { Random } from '../../host/support/random.ts';
import { scratchFolder } from '../support/scratch.ts';
import { expectedRecords, probeImage, randomCounts, streamed } from './modules.ts';
import { attach, emulate, rig, statusOf } from './rig.ts';

const native = findBoard('native');
const scratch = scratchFolder();

async function expectToWork(device, windows = 20) {
  await device.flash(probeImage('native', { tableBytes: 5000 }), 'probe');
  const counts = randomCounts(windows);
  expect(await streamed(device, counts)).toEqual(expectedRecords(counts));
  return (await device.status()).losses;
}

/** Loses a byte, flips a bit or inserts a delimiter now and then, and delivers in odd chunks. */
function noisy(seed) {
  const random = new Random(seed);
  return (bytes, deliver) => {
    const spoiled = [...bytes].flatMap((byte) =>
      random.below(1500) > 0 ? [byte] : [[], [byte ^ 4], [0xc0, byte]][random.below(3)],
    );
    while (spoiled.length > 0) deliver(Buffer.from(spoiled.splice(0, 1 + random.below(97))));
  };
}

test('bytes lost, damaged and chopped up in both directions change no result', async () => {
  const { device } = await rig(native, { toBoard: noisy(1), toHost: noisy(2) });
  const losses = await expectToWork(device);
  expect(losses.damagedRequests).toBeGreaterThan(0);
  expect(losses.damagedReplies).toBeGreaterThan(0);
  expect(losses.retries).toBeGreaterThan(0);
});

test('a request that arrives twice is carried out once', async () => {
  const { device } = await rig(native, {
    toBoard: (bytes, deliver) => deliver(Buffer.concat([bytes, bytes])),
  });
  expect((await expectToWork(device)).repeatedRequests).toBeGreaterThan(40);
});

test('connects to a board that ignores 2 s of input and then prints a banner', async () => {
  const { port } = await emulate();
  const awake = performance.now() + 2000;
  let banner = Buffer.from('\xff\x00Bootloader 1.0\r\n', 'latin1');
  const { device } = await attach(port, {
    toBoard: (bytes, deliver) => performance.now() > awake && deliver(bytes),
    toHost: (bytes, deliver) => {
      deliver(Buffer.concat([banner, bytes]));
      banner = Buffer.of();
    },
  });
  await expectToWork(device, 1);
});

test('silence in the middle of a frame is a timeout that names the port', async () => {
  let allowance = Infinity;
  const toHost = (bytes, deliver) => {
    if (allowance > 0) deliver(bytes.subarray(0, allowance));
    allowance -= bytes.length;
  };
  const { device, emulator } = await rig(native, { toHost, timeoutMs: 1000 });
  allowance = 9;
  await expect(device.status()).rejects.toThrow(`${emulator.port} sent bytes but no whole reply`);
});

test('a board that says it is busy is waited for beyond the timeout', async () => {
  let delayed = false;
  const toHost = (bytes, deliver) => {
    if (!delayed) return deliver(bytes);
    const busy = setInterval(() => deliver(encodeFrame(FrameType.eventBusy, 0, Buffer.of())), 100);
    setTimeout(() => (clearInterval(busy), deliver(bytes)), 1500);
  };
  const { device } = await rig(native, { toHost, timeoutMs: 700 });
  delayed = true;
  expect((await device.status()).imageBytes).toBe(0);
});

test('a silent port is named, and left closed', async () => {
  const { port, pid } = await emulate();
  process.kill(pid, 'SIGSTOP');
  await expect(connect(port, { timeoutMs: 300 })).rejects.toThrow(`${port} did not answer`);
  process.kill(pid, 'SIGCONT');
  await (await connect(port)).close();
});

test('a board that goes away is named', async () => {
  const { device, emulator } = await rig();
  await emulator.stop();
  await expect(device.status()).rejects.toThrow(emulator.port);
});

test('what is not a port is refused, and not written to', async () => {
  const file = join(scratch, 'notes.txt');
  writeFileSync(file, 'kept');
  for (const [port, cause] of [
    [join(scratch, 'absent'), 'does not exist'],
    [file, 'not a serial port'],
    [scratch, 'not a serial port'],
  ]) {
    const error = await connect(port).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(DeviceError);
    expect(error.message).toContain(port);
    expect(error.message).toContain(cause);
  }
  expect(readFileSync(file, 'utf8')).toBe('kept');
  // Tests may run as root, whom no port denies.
  const denied = new Error('Error: Permission denied, cannot open /dev/ttyACM0');
  expect(portError('/dev/ttyACM0', denied).message).toContain('dialout');
});

test('other versions and unknown requests are answered, not misread', async () => {
  const inVersion2 = (bytes, deliver) => {
    const [{ type, sequence, payload }] = new FrameDecoder().push(bytes);
    deliver(encodeFrame(type, sequence, payload, 2));
  };
  const { link } = await rig();
  expect(await statusOf(link, 0x1f)).toBe(Status.unknownRequest);
  await expect(rig(native, { toBoard: inVersion2 })).rejects.toThrow(/another version/);
  await expect(rig(native, { toHost: inVersion2 })).rejects.toThrow(/speaks protocol 2/);
});

test('10,000 windows and repeated flashing take no more memory than the first few', async () => {
  const { device } = await rig();
  await expectToWork(device);
  const before = await device.status();
  await expectToWork(device, 10_000);
  const after = await device.status();
  expect([after.staticBytes, after.arenaBytes]).toEqual([before.staticBytes, before.arenaBytes]);
  // A tick of the watchdog may or may not have put a signal frame on the stack.
  expect(after.stackBytes).toBeLessThan(native.footprint.stackLoadBytes);
});
