import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { findBoard } from '../../../host/device/boards/board.ts';
import { pack } from '../../../host/support/bytes.ts';
import { encodeFrame, FrameDecoder } from '../../../host/device/protocol/framing.ts';
import { FrameType, Status } from '../../../host/device/protocol/protocol.ts';
import { CheckError } from '../../../host/support/errors.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import {
  BLOCK_FRAMES,
  PROFILE,
  probeImage,
  readerModule,
  streamed,
} from '../../helpers/board/modules.ts';
import { emulatedBoards, flashFileBoards, forceUpload, rig } from '../../helpers/board/rig.ts';
import { handSource, take } from '../../helpers/board/source.ts';

const native = findBoard('native');
const scratch = scratchFolder();
const reader = ({ name }, mark = 1) => probeImage(name, { module: readerModule, mark });
const words = (...values) => new Uint8Array(pack(values));
const start = (board, options) => rig(board, { sanitize: board.name === 'native', ...options });

async function startWithModel(board, options) {
  const parts = await start(board, options);
  await parts.device.flash(reader(board), 'reader');
  return parts;
}

async function look(device, offset, { rows = 0, trace } = {}) {
  const samples = [offset & 0xffffff, offset >> 24, rows];
  const counts = samples.map((sample) => new Int32Array(BLOCK_FRAMES).fill(sample));
  const [[flags, word, ...nearest]] = await streamed(device, counts, { words: 4, trace });
  return { flags, word, nearest };
}

describe.each(emulatedBoards)('$name', (board) => {
  test('shows a profile to the module as a second space of tables', async () => {
    const { device } = await startWithModel(board);
    expect(device.info.profileBytes).toBe(board.profileBytes);
    expect(await device.readWearerProfile()).toBeUndefined();
    expect(await look(device, 0)).toMatchObject({ flags: 0, word: 1 });
    await expect(look(device, PROFILE)).rejects.toThrow(/tableWord refused/);

    await device.writeWearerProfile(words(90, 70, 5, 60));
    expect(await device.readWearerProfile()).toEqual(words(90, 70, 5, 60));
    expect(await look(device, 0, { trace: true })).toMatchObject({ flags: 3, word: 1 });
    expect(await look(device, PROFILE + 4, { rows: 3 })).toEqual({
      flags: 2,
      word: 70,
      nearest: [1, 5],
    });
    await expect(look(device, PROFILE + 4, { rows: 4 })).rejects.toThrow(/nearest refused/);
    for (const offset of [8, PROFILE + 2, PROFILE + 16, 2 * PROFILE, 3 * PROFILE]) {
      await expect(look(device, offset)).rejects.toThrow(/tableWord refused/);
    }
    expect((await look(device, PROFILE + 12)).word).toBe(60);
  });

  test.runIf(flashFileBoards.includes(board))(
    'keeps a profile over a restart, for its own image, until it is erased',
    async () => {
      const flashFile = join(scratch, board.name);
      const profiles = ['a first wearer..', 'a second wearer.'].map((s) =>
        new TextEncoder().encode(s),
      );
      const first = await startWithModel(board, { flashFile });
      for (const profile of profiles) await first.device.writeWearerProfile(profile);
      await first.emulator.stop();

      const { device, emulator } = await start(board, { flashFile });
      for (const [mark, profile, flags] of [
        [undefined, profiles[1], 2],
        [1, profiles[1], 2],
        [2, undefined, 0],
        [1, profiles[1], 2],
      ]) {
        if (mark) await device.flash(reader(board, mark), 'reader');
        expect(await device.readWearerProfile()).toEqual(profile);
        expect((await look(device, 0)).flags).toBe(flags);
      }
      expect(readFileSync(flashFile).includes('wearer')).toBe(true);
      await device.writeWearerProfile(undefined);
      expect(await device.readWearerProfile()).toBeUndefined();
      expect((await look(device, 0)).flags).toBe(0);
      await emulator.stop();
      expect(readFileSync(flashFile).includes('wearer')).toBe(false);
    },
  );
});

test('the largest profile fits, and each bad one leaves it in force', async () => {
  const { device, link } = await start(native);
  await expect(device.writeWearerProfile(words(1, 2))).rejects.toThrow(
    /store the profile.*no model/,
  );
  await device.flash(reader(native), 'reader');
  const largest = new Uint8Array(native.profileBytes).map((_, at) => at % 251);
  await device.writeWearerProfile(words(1, 2));
  await device.writeWearerProfile(largest);

  const tooLarge = new Uint8Array(largest.length + 8);
  const error = await device.writeWearerProfile(tooLarge).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(CheckError);
  expect(error.message).toMatch(/262152 bytes, and the board holds 262144/);
  await expect(device.writeWearerProfile(words(1))).rejects.toThrow(/multiple of 8/);
  for (const [status, bytes, options] of [
    [Status.profileTooLarge, tooLarge],
    [Status.badRequest, words(1)],
    [Status.imageDamaged, words(1, 2), { crc: 0 }],
    [Status.imageDamaged, words(1, 2), { bytes: 0 }],
    [Status.trapped, words(2 ** 32 - 1, 0)],
  ]) {
    const begin = FrameType.beginProfile;
    expect(await forceUpload(link, bytes, { begin, ...options })).toBe(status);
    expect((await look(device, PROFILE + largest.length - 4)).word).toBe(
      new Int32Array(largest.buffer).at(-1),
    );
  }
  expect(Buffer.compare(await device.readWearerProfile(), largest)).toBe(0);
});

test('a commit whose reply is lost can be repeated', async () => {
  const decoder = new FrameDecoder();
  let commits = 0;
  const toHost = (bytes, deliver) => {
    for (const { type, sequence, payload } of decoder.push(bytes)) {
      if (type === FrameType.commit + FrameType.reply && ++commits === 2) continue;
      deliver(encodeFrame(type, sequence, payload));
    }
  };
  const { device } = await startWithModel(native, { toHost });
  await device.writeWearerProfile(words(1, 2));
  expect(commits).toBeGreaterThan(2);
  expect(await device.readWearerProfile()).toEqual(words(1, 2));
});

test('damage to a profile does not bring back the one before', async () => {
  const flashFile = join(scratch, 'damaged');
  const first = await startWithModel(native, { flashFile });
  await first.device.writeWearerProfile(words(1, 2));
  await first.device.writeWearerProfile(words(1234, 5678));
  await first.emulator.stop();
  const whole = readFileSync(flashFile);
  const contents = whole.indexOf(words(1234, 5678));
  for (const damaged of [contents, contents - 4096]) {
    writeFileSync(flashFile, Buffer.from(whole).fill(0, damaged, damaged + 1));
    const { device, emulator } = await start(native, { flashFile });
    expect(await device.readWearerProfile()).toBeUndefined();
    await emulator.stop();
  }
});

test('a new profile restarts the live stream', async () => {
  const { device, emulator, link } = await start(native);
  await device.flash(probeImage('native'), 'probe');
  const send = handSource(emulator);
  const taken = take(2, device.predictions());
  await vi.waitUntil(() => link.listeners.has(FrameType.eventPrediction), 60_000);
  const received = () =>
    link.request(FrameType.live).then(
      (reply) => reply.readUInt32LE(),
      () => 0,
    );
  send(0, 28);
  await vi.waitUntil(async () => (await received()) === 28, 60_000);
  await device.writeWearerProfile(words(1, 2));
  send(28, 16);
  // The flags of `reset`, and the window's first frame.
  expect((await taken).map((window) => [window.words[1], window.words[3]])).toEqual([
    [0, 0],
    [2, 28],
  ]);
});
