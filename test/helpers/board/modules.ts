// Small modules for the firmware's ABI, and what they must give.
import asc from 'assemblyscript/asc';
import { encodeImage } from '../../../host/device/bundles/image.ts';
import { encodeKnownAnswer } from '../../../host/device/bundles/known-answer.ts';
import { encodeImageWithSignature } from '../../../host/device/bundles/signature.ts';
import { Random } from '../../../host/support/random.ts';

export const CHANNELS = ['F3', 'F4', 'O1'];
export const BLOCK_FRAMES = 8;
export const WINDOW_FRAMES = 2 * BLOCK_FRAMES;
export const WINDOW_SAMPLES = WINDOW_FRAMES * CHANNELS.length;
export const OUTPUT_WORDS = 600;

/** A block whose first sample is one of these misbehaves. `spin` takes its count from the second. */
export const Order = {
  trap: 8000001,
  hang: 8000002,
  recurse: 8000003,
  stray: 8000004,
  spin: 8000005,
  badKernelCall: 8000006,
};

/** Record: a hash of the whole stream, the trace flag, a table word, then the window's samples. */
const probe = (onReset, onStep) => `
  @external("kernels", "tableWord") declare function tableWord(offset: i32): i32;
  const INPUT = 1024, OUTPUT = 2048, BLOCK = ${BLOCK_FRAMES * CHANNELS.length};
  let hash = 0, blocks = 0, traced = 0;
  export function inputAddress(): i32 { return INPUT; }
  export function outputAddress(): i32 { return OUTPUT; }
  export function reset(trace: i32): void { hash = 0; blocks = 0; traced = trace; ${onReset} }
  function recurse(): void { if (load<i32>(INPUT)) recurse(); hash++; }
  export function step(): i32 {
    const order = load<i32>(INPUT);
    ${onStep}
    if (order == ${Order.trap}) unreachable();
    if (order == ${Order.hang}) while (true) hash++;
    if (order == ${Order.recurse}) recurse();
    if (order == ${Order.stray}) store<i32>(60000, 1);
    if (order == ${Order.spin}) for (let i = load<i32>(INPUT + 4); i > 0; i--) store<i32>(0, i);
    if (order == ${Order.badKernelCall}) hash = tableWord(1 << 28);
    for (let i = 0; i < BLOCK; i++) {
      const sample = load<i32>(INPUT + 4 * i);
      hash = hash * 31 + sample;
      store<i32>(OUTPUT + 12 + 4 * (i + BLOCK * (blocks & 1)), sample);
    }
    store<i32>(OUTPUT, hash);
    store<i32>(OUTPUT + 4, traced);
    store<i32>(OUTPUT + 8, tableWord(0));
    return blocks++ & 1;
  }`;

export async function compile(source, optimizeLevel = 1, initialMemory = 1) {
  const { error, stderr, binary } = await asc.compileString(source, {
    runtime: 'stub',
    optimizeLevel,
    initialMemory,
    disable: ['bulk-memory', 'sign-extension', 'nontrapping-f2i'],
  });
  if (error) throw new Error(stderr.toString());
  return binary;
}

export const compileProbe = (onReset = '', onStep = '') => compile(probe(onReset, onStep));

const probeModule = await compileProbe();

/** `mark` is the first table word, by which a record tells which image made it. */
export function probeContents(board, { mark = 1, tableBytes = 8, ...changes } = {}) {
  const random = new Random(mark);
  const tables = Uint8Array.from({ length: tableBytes }, () => random.below(256));
  new DataView(tables.buffer).setInt32(0, mark, true);
  return {
    board,
    kernelVersion: 1,
    sampleRate: 128,
    microvoltsPerCount: 1 / 32,
    channels: CHANNELS,
    blockFrames: BLOCK_FRAMES,
    memoryBytes: 8192,
    outputWords: OUTPUT_WORDS,
    predictionWords: 6,
    description: new TextEncoder().encode('{"targets":["valence"]}'),
    module: probeModule,
    tables,
    ...changes,
  };
}

export const probeImage = (board, changes) => encodeImage(probeContents(board, changes));

/** As `build` makes them: hashed, and with the known answer of the probe that has `answerMark`. */
export function hashedProbe(board, { key, mark = 1, answerMark = mark, ...changes } = {}) {
  const question = { channelCount: 3, blockFrames: BLOCK_FRAMES, blocks: 4, sampleBits: 12 };
  const test = encodeKnownAnswer(question, (counts) =>
    expectedRecords(counts, { mark: answerMark }).map((record) => Int32Array.from(record)),
  );
  return encodeImageWithSignature(probeContents(board, { mark, test, ...changes }), key);
}

export const PROFILE = 0x40000000;

/**
 * Takes a table offset from its first two samples, low 24 bits and high 8, and a
 * number of rows from its third. Record: the flags of `reset`, the word there, the nearest row to
 * zeros, and its distance. It refuses to start with a profile whose first word is -1.
 */
export const readerModule = await compile(`
  @external("kernels", "tableWord") declare function tableWord(offset: i32): i32;
  @external("kernels", "nearest") declare function nearest(
    out: i32, k: i32, query: i32, table: i32, rows: i32, width: i32, metric: i32): void;
  export function inputAddress(): i32 { return 1024; }
  export function outputAddress(): i32 { return 2048; }
  export function reset(flags: i32): void {
    store<i32>(2048, flags);
    if (flags & 2 && tableWord(${PROFILE}) == -1) unreachable();
  }
  export function step(): i32 {
    const offset = load<i32>(1024) | load<i32>(1028) << 24, rows = load<i32>(1032);
    store<i32>(2052, tableWord(offset));
    if (rows) nearest(2056, 1, 512, offset, rows, 4, 0);
    return 1;
  }`);

export function randomCounts(windows, seed = 1) {
  const random = new Random(seed);
  const sample = () => random.below(2 ** 24 - 400000) - 2 ** 23;
  return CHANNELS.map(() => Int32Array.from({ length: windows * WINDOW_FRAMES }, sample));
}

export const RECORD_WORDS = 3 + WINDOW_SAMPLES;

export function expectedRecords(counts, { mark = 1, trace = false } = {}) {
  let hash = 0;
  return Array.from({ length: Math.floor(counts[0].length / WINDOW_FRAMES) }, (_, window) => {
    const samples = Array.from(
      { length: WINDOW_SAMPLES },
      (_, at) => counts[at % 3][window * WINDOW_FRAMES + Math.floor(at / 3)],
    );
    for (const sample of samples) hash = (Math.imul(hash, 31) + sample) | 0;
    return [hash, Number(trace), mark, ...samples];
  });
}

export async function streamed(device, counts, options = {}) {
  const records = [];
  for await (const { words } of device.stream(counts, { words: RECORD_WORDS, ...options })) {
    records.push([...words]);
  }
  return records;
}

/** The mark of the image that the board runs. */
export const runningMark = async (device) => (await streamed(device, randomCounts(1)))[0][2];
