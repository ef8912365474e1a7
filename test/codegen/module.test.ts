import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compile } from '../../codegen/compile.ts';
import { generateModule } from '../../codegen/module.ts';
import { packagePath } from '../../codegen/package-root.ts';
import { validateModule } from '../../codegen/wasm/validate.ts';
import { emitModule } from '../../host/device/bundles/build.ts';
import { quantizeModel, trainModel } from '../../host/learning/models/model.ts';
import { loadRecipe } from '../../host/learning/recipes/load.ts';
import { scratchFolder } from '../helpers/scratch.ts';
import { QUIET, syntheticExperiment } from '../helpers/experiments.ts';

const folder = scratchFolder();
const experiment = await syntheticExperiment(folder, await loadRecipe('galvao-knn'), {
  channels: ['F3', 'F4'],
});
const plan = quantizeModel(await trainModel(experiment, QUIET));
const accelerated = await generateModule(plan, 'accelerated');
const importsOf = ({ wasm }) =>
  WebAssembly.Module.imports(new WebAssembly.Module(wasm)).map(({ name }) => name);

test.each(['pipeline.ts', 'settings.ts'])('the generated %s reads as it did', async (name) => {
  await expect(accelerated.sources.get(name)).toMatchFileSnapshot(`snapshots/${name}.txt`);
});

test('the portable module imports only a way to read its tables', async () => {
  expect(importsOf(await generateModule(plan, 'portable'))).toEqual(['tableWord']);
  expect(importsOf(accelerated)).toEqual(
    expect.arrayContaining(['fir', 'meanEnvelope', 'nearest']),
  );
});

test('the emitted sources compile to the same bytes with asc alone', async () => {
  const emitted = join(folder, 'emitted');
  await emitModule(emitted, accelerated);
  execFileSync(
    process.execPath,
    [packagePath('node_modules/assemblyscript/bin/asc.js'), '-o', 'again.wasm'],
    { cwd: emitted },
  );
  expect(readFileSync(join(emitted, 'again.wasm')).equals(accelerated.wasm)).toBe(true);
});

test("users' names stay text", async () => {
  const hostile = '*/ unreachable(); /*\n\u2028unreachable(); // `${x}` \\';
  const renamed = {
    ...plan,
    recipe: hostile,
    channels: plan.channels.map((name) => name + hostile),
    values: plan.values.map((value) => ({ ...value, name: hostile })),
    sources: plan.sources.map((source) => ({ ...source, name: hostile })),
    targets: plan.targets.map((target) => ({ ...target, name: hostile })),
  };
  expect((await generateModule(renamed, 'accelerated')).wasm).toEqual(accelerated.wasm);
});

describe('validation', () => {
  const compiled = async (source) =>
    (await compile('test.ts', new Map([['test.ts', source]]))).wasm;

  test.each([
    ['export function f(x: f32): f32 { return x * x; }', /opcode 0x94/],
    ['export function f(): i32 { return memory.grow(1); }', /opcode 0x40/],
    ['export function f(n: i32): i32 { return n < 2 ? n : f(n - 1) + f(n - 2); }', /recursive/],
    [
      'declare function g(): void; export function f(): void { g(); }',
      /test\.g, which is no kernel/,
    ],
    ['store<i32>(8, load<i32>(16));', /start function/],
  ])('refuses %s', async (source, reason) => {
    const wasm = await compiled(source);
    expect(() => validateModule(wasm)).toThrow(reason);
  });

  test('refuses a module that is cut short', () => {
    expect(() => validateModule(accelerated.wasm.subarray(0, 500))).toThrow('not valid');
  });
});
