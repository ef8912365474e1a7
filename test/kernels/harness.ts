// A module that makes one kernel call for each frame of samples, on memory filled from a seed. The
// same calls go to the AssemblyScript kernels, the plain C ones and the DSP ones.

import { readFileSync } from 'node:fs';
import { compile } from '../../codegen/compile.ts';
import { KERNEL_VERSION } from '../../codegen/kernel-version.ts';
import { packagePath } from '../../codegen/package-root.ts';
import { encodeImage } from '../../host/bundles/image.ts';

/** Four areas that calls may use. Addresses below them belong to the harness. */
export const AREA_BYTES = 4096;
export const [A, B, C, D] = [1, 2, 3, 4].map((index) => index * AREA_BYTES);
export const MEMORY_BYTES = 5 * AREA_BYTES;

/** Words that a call sets, at the start of area D: a layer's shape, say. */
const SETTINGS = 12;
const MOST_OPERANDS = 8;
const FRAME = 3 + SETTINGS + MOST_OPERANDS;
export const RECORD_WORDS = 3;

const declarations = readFileSync(packagePath('codegen/assembly/imports/kernels.ts'), 'utf8');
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
export function reset(flags: i32): void {}
function operand(index: i32): i32 { return load<i32>(INPUT + ${(3 + SETTINGS) * 4} + index * 4); }
export function step(): i32 {
  const bits = load<i32>(INPUT, 8);
  for (let at = ${A}, state = load<i32>(INPUT, 4); at < ${MEMORY_BYTES}; at += 4) {
    state = state * 1664525 + 1013904223;
    // With 0 bits, only the extremes of 16 bits occur, and runs of them.
    store<i32>(at, bits ? rotl(state, 9) >> (32 - bits) : (state >> 29 ? 0x80008000 : 0x7fff7fff));
  }
  for (let i = 0; i < ${SETTINGS}; i++) store<i32>(${D} + i * 4, load<i32>(INPUT + 12 + i * 4));
  let result: i64 = 0;
  switch (load<i32>(INPUT)) { ${cases.join('\n')} }
  let digest = 0;
  // Area C is scratch, whose contents afterwards are not promised.
  for (let at = ${A}; at < ${MEMORY_BYTES}; at += 4) {
    if (at < ${C} || at >= ${D}) digest = rotl((digest ^ load<i32>(at)) * 0x01000193, 13);
  }
  store<i64>(OUTPUT, result);
  store<i32>(OUTPUT, digest, 8);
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

/** The record of each call. */
export async function runCalls(engine, calls) {
  const frames = calls.map(({ name, seed, bits, settings = [], operands }) => [
    KERNELS.findIndex((kernel) => kernel.name === name),
    seed,
    bits,
    ...Array.from({ length: SETTINGS }, (_, i) => settings[i] ?? 0),
    ...operands,
  ]);
  const counts = Array.from({ length: FRAME }, (_, i) =>
    Int32Array.from(frames, (frame) => frame[i] ?? 0),
  );
  const records = [];
  for await (const { words } of engine.stream(counts, { words: RECORD_WORDS }))
    records.push([...words]);
  return records;
}
