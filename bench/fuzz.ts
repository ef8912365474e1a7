// Floods the native firmware, built with AddressSanitizer and UBSan, on both of its wires.

import { constants } from 'node:fs';
import { open } from 'node:fs/promises';
import { compile } from '../codegen/compile.ts';
import { type Board, findBoard } from '../host/device/boards/board.ts';
import { startEmulator } from '../host/device/emulation/emulator.ts';
import { buildFirmware } from '../host/device/firmware/build.ts';
import { encodeImage, type ImageContents } from '../host/device/bundles/image.ts';
import { encodeKnownAnswer } from '../host/device/bundles/known-answer.ts';
import { Link } from '../host/device/connection/link.ts';
import { FrameType } from '../host/device/protocol/protocol.ts';
import { handshake } from '../host/device/connection/connection.ts';
import { openSerialWire } from '../host/device/connection/wire.ts';
import { silentReporter } from '../host/support/reporter.ts';
import { declarationFrame, FuzzCases, uploadFrames } from './fuzz-cases.ts';

export interface Campaign {
  requests: number;
  packets: number;
  images: number;
  predictions: number;
  /** How often COMMIT gave each status. */
  commits: Map<number, number>;
  /** A sanitizer's report, which ends the firmware. */
  finding?: string;
}

/**
 * Little memory makes loading quick and lets RAM run out. A short watchdog ends mutants that loop.
 */
export const FUZZED_BOARD: Board = {
  ...findBoard('native'),
  slotBytes: 65536,
  profileBytes: 8192,
  ramBytes: 393216,
  stackBytes: 262144,
  watchdogMs: 50,
};

const ROUND = { images: 20, requests: 110, packets: 70 };
const TIMEOUT_MS = 120_000;

/**
 * A small module with every kind of section and instruction. Its record starts with a sum of
 * samples.
 */
const SMALL_SOURCE = `
@external("kernels", "tableWord") declare function tableWord(offset: i32): i32;
@external("kernels", "energy32") declare function energy32(at: usize, count: i32): u64;
@external("kernels", "copy") declare function copy(to: usize, from: usize, count: i32): void;
const WEIGHTS = memory.data<u8>([3, 1, 4, 1, 5, 9, 2, 6]);
let sum = 0, wide: i64 = 7;
export function inputAddress(): usize { return 2048; }
export function outputAddress(): usize { return 2304; }
export function reset(flags: i32): void { sum = 0; wide = flags ? 1 : i64(tableWord(4)); }
function mix(kind: i32, a: i32, b: i64, depth: i32): i64 {
  switch (kind & 7) {
    case 0: return b * i64(a) + 0x123456789a;
    case 1: b = rotl(b, 9) ^ i64(load<u8>(WEIGHTS + (a & 7))); break;
    case 2: return depth > 0 ? mix(a >> 3, a + 1, b - 1, depth - 1) : clz(b);
    case 3: store<i16>(2400, a);
    case 4: b += load<i16>(2400) / (a | 1); break;
    case 5: b = select<i64>(b >> 3, i64(u32(a)), a < 0);
  }
  return b % 1000003;
}
export function step(): i32 {
  for (let i = 0; i < 8; i++) {
    const sample = load<i32>(2048 + 4 * i);
    sum += sample;
    if (sample & 64) wide = mix(sample, sum, wide, 2);
    else wide -= mix(i, sample, 5, 1);
  }
  copy(2320, 2048, 4);
  store<i64>(2312, wide + energy32(2048, 8));
  store<i32>(2304, sum);
  return 1;
}`;

export async function smallModel(): Promise<ImageContents> {
  const question = { channelCount: 2, blockFrames: 4, blocks: 1, sampleBits: 12 };
  const total = (counts: Int32Array[]): number =>
    counts.flatMap((channel) => [...channel]).reduce((sum, count) => sum + count);
  return {
    board: FUZZED_BOARD.name,
    kernelVersion: 1,
    sampleRate: 128,
    microvoltsPerCount: 1 / 32,
    channels: ['F3', 'F4'],
    blockFrames: question.blockFrames,
    memoryBytes: 4096,
    outputWords: 8,
    predictionWords: 2,
    description: Buffer.from('{"targets":[{"name":"valence","kind":"rating","min":1,"max":9}]}'),
    module: (await compile('small.ts', new Map([['small.ts', SMALL_SOURCE]]))).wasm,
    tables: new Uint8Array(16).fill(1),
    test: encodeKnownAnswer(question, (counts) => [Int32Array.of(total(counts))]),
  };
}

/** Each round mutates one of `models`. For speed, frames are sent without waiting for replies. */
export async function fuzz(models: ImageContents[], cases: number, seed = 1): Promise<Campaign> {
  const campaign: Campaign = {
    requests: 0,
    packets: 0,
    images: 0,
    predictions: 0,
    commits: new Map(),
  };
  const firmware = await buildFirmware(FUZZED_BOARD, { sanitize: true });
  const reporter = { ...silentReporter, warn: (log: string) => void (campaign.finding = log) };
  const emulator = await startEmulator(FUZZED_BOARD, { firmware, reporter });
  const source = await open(emulator.sourcePort, constants.O_WRONLY | constants.O_NOCTTY);
  const wire = await openSerialWire(emulator.port, 115200);
  const link = new Link(wire, TIMEOUT_MS);
  link.listeners.set(FrameType.eventPrediction, () => campaign.predictions++);
  link.listeners.set(FrameType.commit + FrameType.reply, ([status]) =>
    campaign.commits.set(status, (campaign.commits.get(status) ?? 0) + 1),
  );
  // The board handles frames in order, so a reply to STATUS shows that it survived those before.
  const send = (frames: Buffer[]): Promise<unknown> => {
    wire.write(Buffer.concat(frames));
    return link.request(FrameType.status);
  };
  try {
    const make = new FuzzCases(seed, (await handshake(link)).freeRamBytes);
    const many = <Item>(length: number, one: () => Item): Item[] => Array.from({ length }, one);
    while (campaign.requests + campaign.packets + campaign.images < cases) {
      const model = make.pick(models);
      // Declare the model's own signal format, or COMMIT would refuse every image before loading it.
      await source.writeFile(declarationFrame(model));
      await send([]);
      const images = many(ROUND.images, () => [
        ...uploadFrames(make.image(model)),
        ...make.streamFrames(),
      ]);
      // Half of the rounds go on with whichever mutant was accepted last.
      await send([...images.flat(), ...make.pick([[], uploadFrames(encodeImage(model))])]);
      await Promise.all([
        source.writeFile(Buffer.concat(many(ROUND.packets, () => make.packet(model)))),
        send(many(ROUND.requests, () => make.requests()).flat()),
      ]);
      campaign.images += ROUND.images;
      campaign.requests += ROUND.requests;
      campaign.packets += ROUND.packets;
    }
  } catch (error) {
    await emulator.stop();
    if (campaign.finding === undefined) throw error;
  } finally {
    await emulator.stop();
    await Promise.all([link.close(), source.close()]);
  }
  return campaign;
}
