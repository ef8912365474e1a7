// A module that makes one kernel call for each frame of samples, on memory filled from a seed. The
// same calls go to the AssemblyScript kernels, the plain C ones and the DSP ones.

import { compile, readAssembly } from '../../../codegen/compile.ts';
import { KERNEL_VERSION } from '../../../codegen/kernel-version.ts';
import { encodeImage } from '../../../host/device/bundles/image.ts';

/** Four areas that calls may use. Addresses below them belong to the harness. */
export const AREA_BYTES = 4096;
export const [A, B, C, D] = [1, 2, 3, 4].map((index) => index * AREA_BYTES);

/** The areas are filled from a pool of random words, and digested with random weights. */
const POOL = 5 * AREA_BYTES;
const POOL_STARTS = 1024;
const POOL_BYTES = 4 * AREA_BYTES + 4 * POOL_STARTS;
const WEIGHTS = POOL + POOL_BYTES;
export const MEMORY_BYTES = WEIGHTS + 2 * AREA_BYTES;

/** Words that a call sets, at the start of area D: a layer's shape, say. */
const SETTINGS = 12;
const MOST_OPERANDS = 8;
const FRAME = 3 + SETTINGS + MOST_OPERANDS;
export const RECORD_WORDS = 4;

const declarations = readAssembly('imports/kernels.ts');
export const KERNELS = [...declarations.matchAll(/function (\w+)\(([^)]*)\): (\w+)/g)].map(
  ([, name, list, result]) => ({
    name,
    types: [...list.matchAll(/: (\w+)/g)].map(([, type]) => type),
    result,
  }),
);

const cases = KERNELS.map(({ name, types, result }, id) => {
  // A 64-bit operand comes from the random memory, shifted down by the given amount.
  const operands = types.map((type, i) =>
    type === 'u64' ? `load<u64>(${A}) >> u64(operand(${i}))` : `operand(${i})`,
  );
  return `case ${id}: ${result === 'void' ? '' : 'result = '}${name}(${operands}); break;`;
});

const SOURCE = `
import { ${KERNELS.map(({ name }) => name)} } from './kernels';
const INPUT = memory.data(${FRAME * 4}, 8);
const OUTPUT = memory.data(${RECORD_WORDS * 4}, 8);
export function inputAddress(): usize { return INPUT; }
export function outputAddress(): usize { return OUTPUT; }
let poolBits = -1;
export function reset(flags: i32): void {
  poolBits = -1;
  for (let at = ${WEIGHTS}, state = 1; at < ${MEMORY_BYTES}; at += 4) {
    state = state * 1664525 + 1013904223;
    store<i32>(at, rotl(state, 9) | 0x00010001);
  }
}
function operand(index: i32): i32 { return load<i32>(INPUT + ${(3 + SETTINGS) * 4} + index * 4); }
function fillPool(bits: i32, state: i32): void {
  poolBits = bits;
  for (let at = ${POOL}; at < ${WEIGHTS}; at += 4) {
    state = state * 1664525 + 1013904223;
    // With 0 bits, only the extremes of 16 bits occur, and runs of them.
    store<i32>(at, bits ? rotl(state, 9) >> (32 - bits) : (state >> 29 ? 0x80008000 : 0x7fff7fff));
  }
}
// Kernels fill and digest the areas, since an interpreted loop is slow on an emulated core.
export function step(): i32 {
  const seed = load<i32>(INPUT, 4);
  if (load<i32>(INPUT, 8) != poolBits) fillPool(load<i32>(INPUT, 8), seed);
  copy(${A}, ${POOL} + (seed % ${POOL_STARTS}) * 4, ${AREA_BYTES});
  for (let i = 0; i < ${SETTINGS}; i++) store<i32>(${D} + i * 4, load<i32>(INPUT + 12 + i * 4));
  let result: i64 = 0;
  switch (load<i32>(INPUT)) { ${cases.join('\n')} }
  store<i64>(OUTPUT, result);
  // The weights are odd, so no change of one halfword goes unseen. Area C is scratch.
  fir(OUTPUT + 8, ${A}, 1, 1, ${WEIGHTS}, ${AREA_BYTES});
  fir(OUTPUT + 12, ${D}, 1, 1, ${WEIGHTS}, ${AREA_BYTES / 2});
  return 1;
}`;

export async function compileHarness(kernels) {
  const files = new Map([
    ['harness.ts', SOURCE],
    ['kernels.ts', `export * from './${kernels}';`],
  ]);
  return (await compile('harness.ts', files)).wasm;
}

export function harnessImage(board, module, tables) {
  return encodeImage({
    board,
    kernelVersion: KERNEL_VERSION,
    sampleRate: 1,
    microvoltsPerCount: 1,
    channels: Array.from({ length: FRAME }, (_, i) => `c${i}`),
    blockFrames: 1,
    memoryBytes: MEMORY_BYTES,
    outputWords: RECORD_WORDS,
    predictionWords: 1,
    module,
    tables,
    description: new Uint8Array(8),
  });
}

/** The samples that make the harness make these calls. */
export function countsFor(calls) {
  const frames = calls.map(({ name, seed, bits, settings = [], operands }) => [
    KERNELS.findIndex((kernel) => kernel.name === name),
    seed,
    bits,
    ...Array.from({ length: SETTINGS }, (_, i) => settings[i] ?? 0),
    ...operands,
  ]);
  return Array.from({ length: FRAME }, (_, i) => Int32Array.from(frames, (frame) => frame[i] ?? 0));
}

/** The record of each call. */
export async function runCalls(engine, calls) {
  const records = [];
  for await (const { words } of engine.stream(countsFor(calls), { words: RECORD_WORDS }))
    records.push([...words]);
  return records;
}
