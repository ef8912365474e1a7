import { expect, test, vi } from 'vitest';
import { findBoard } from '../../../host/device/boards/board.ts';
import { pack } from '../../../host/support/bytes.ts';
import { FrameDecoder } from '../../../host/device/protocol/framing.ts';
import { FrameType, Status } from '../../../host/device/protocol/protocol.ts';
import { handshake } from '../../../host/device/connection/connection.ts';
import { CHANNELS, compile, probeImage, WINDOW_FRAMES } from '../../helpers/board/modules.ts';
import { rig, sourceBoards, statusOf } from '../../helpers/board/rig.ts';
import { handSource, take } from '../../helpers/board/source.ts';

const native = findBoard('native');
const LONGEST = 16384;

/** Once a second of signal, a record that counts up from a number of its own. */
async function counterImage(board, outputWords) {
  const module = await compile(
    `
    let blocks = 0;
    export function inputAddress(): i32 { return 0; }
    export function outputAddress(): i32 { return 1024; }
    export function reset(flags: i32): void {}
    export function step(): i32 {
      if (++blocks & 15) return 0;
      for (let i = 0; i < ${outputWords}; i++) store<i32>(1024 + 4 * i, blocks + i);
      return 1;
    }`,
    1,
    2,
  );
  return probeImage(board.name, { module, outputWords, memoryBytes: 1024 + 4 * outputWords });
}

const countsUp = ({ words }) => words.every((word, at) => word === words[0] + at);
const microvolts = CHANNELS.map(() => new Float64Array(128));
const replayed = { replay: { sampleRate: 128, channels: CHANNELS, microvolts }, replaySpeed: 20 };

test.each(sourceBoards)('$name sends every record of a fast replay', async (board) => {
  const { device } = await rig(board, { ...replayed, sanitize: board.name === 'native' });
  await device.flash(await counterImage(board, LONGEST), 'counter');
  for (const [words, count] of [
    [1000, 20],
    [LONGEST, 2],
  ]) {
    const records = await take(count, device.records(words));
    expect(records.map((record) => [record.words.length, countsUp(record), record.lost])).toEqual(
      Array(count).fill([words, true, 0]),
    );
    expect(records.at(-1).words[0] - records[0].words[0]).toBe(16 * (count - 1));
  }
  await expect(take(1, device.records(LONGEST + 1))).rejects.toThrow(/has 16384 words/);
});

/** A board with the probe, whose source is played by hand and whose events are tallied. */
async function watched() {
  const decoder = new FrameDecoder();
  const seen = [];
  const toHost = (bytes, deliver) => {
    seen.push(...decoder.push(bytes).map(({ type }) => type));
    deliver(bytes);
  };
  const parts = await rig(native, { toHost, sanitize: true });
  await parts.device.flash(probeImage('native'), 'probe');
  const count = (type) => seen.filter((other) => other === type).length;
  const until = (type, wanted) => vi.waitUntil(() => count(type) >= wanted, 60_000);
  return { ...parts, send: handSource(parts.emulator), count, until };
}

test.each([
  ['goes on', 1000, 1024, 1032],
  ['wraps round', 2 ** 32 - 32, 2 ** 32 - 8, 0],
  ['restarts', 1000, 0, 0],
])('windows begun before the call are left out, as the source %s', async (_, from, then, first) => {
  const { device, send, until } = await watched();
  const numbered = (frame) => frame % 2 ** 16;
  send(from, 24, numbered);
  await until(FrameType.eventPrediction, 1);
  const taken = take(2, device.records(4, WINDOW_FRAMES));
  await until(FrameType.records + FrameType.reply, 1);
  send(then, 48, numbered);
  expect((await taken).map(({ words, lost }) => [words[3], lost])).toEqual([
    [first, 0],
    [first + WINDOW_FRAMES, 0],
  ]);
});

test('records end when the host is done, is followed by another, or stops asking', async () => {
  const { device, link, send, count, until } = await watched();
  let windows = 0;
  const recordsInFourWindows = async () => {
    const before = count(FrameType.eventRecord);
    send(windows * WINDOW_FRAMES, 4 * WINDOW_FRAMES);
    await until(FrameType.eventPrediction, (windows += 4));
    await device.status();
    return count(FrameType.eventRecord) - before;
  };
  const stop = new AbortController();
  const taken = take(Infinity, device.records(100, 0, stop.signal));
  await until(FrameType.records + FrameType.reply, 1);
  expect(await recordsInFourWindows()).toBe(4);
  stop.abort();
  expect(await taken).toHaveLength(4);
  expect(await recordsInFourWindows()).toBe(0);

  await link.request(FrameType.records, pack([100, 2 * WINDOW_FRAMES]));
  expect(await recordsInFourWindows()).toBe(2);
  await link.request(FrameType.records, pack([100, 1e6]));
  await handshake(link);
  expect(await recordsInFourWindows()).toBe(0);

  await link.request(FrameType.records, pack([100, 1e6]));
  await device.flash(probeImage('native', { outputWords: 99 }), 'shorter');
  expect(await recordsInFourWindows()).toBe(0);
  expect(await statusOf(link, FrameType.records, pack([100, 1]))).toBe(Status.badRequest);
});

test('records go on for longer than one request asks', async () => {
  const { device } = await rig(native, { ...replayed, replaySpeed: 50 });
  await device.flash(await counterImage(native, 10), 'counter');
  const records = await take(70, device.records(10));
  expect(records.at(-1).window - records[0].window).toBe(69);
});

test('a damaged record is counted as lost, and nothing but damage is an error', async () => {
  // A byte is dropped from one record in three, and later from each.
  let [position, period] = [0, Infinity];
  const toHost = (bytes, deliver) => deliver(bytes.filter(() => ++position % period !== 0));
  const { device } = await rig(native, { ...replayed, toHost });
  await device.flash(await counterImage(native, 1000), 'counter');
  period = 12_000;
  const records = await take(10, device.records(1000));
  expect(records.every(countsUp)).toBe(true);
  const gaps = records.slice(1).map(({ words }, at) => (words[0] - records[at].words[0]) / 16 - 1);
  expect(records.slice(1).map(({ lost }) => lost)).toEqual(gaps);
  expect(Math.max(...gaps)).toBeGreaterThan(0);
  period = 4000;
  await expect(take(1, device.records(1000))).rejects.toThrow(/none of their records arrives/);
});
