import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { packagePath } from '../../../codegen/package-root.ts';
import { findBoard } from '../../../host/device/boards/board.ts';
import { cached } from '../../../host/support/cache.ts';
import { startEmulator } from '../../../host/device/emulation/emulator.ts';
import { buildFirmware } from '../../../host/device/firmware/build.ts';
import { checkTools } from '../../../host/device/firmware/tools.ts';
import { checkIntegrity, WASM3 } from '../../../host/device/firmware/libraries.ts';
import { silentReporter } from '../../../host/support/reporter.ts';
import { scratchFolder } from '../../helpers/scratch.ts';

const scratch = scratchFolder();
const mps2 = findBoard('mps2-an386');
afterEach(() => vi.unstubAllEnvs());

test('an unknown board is refused with the choices', () => {
  expect(() => findBoard('uno')).toThrow(/no board "uno".*mps2-an386, native/);
});

test('what is missing is named, with the line that installs it', async () => {
  expect((await checkTools(mps2)).map(({ found }) => found)).toEqual([true, true, true]);
  const withCompiler = (changes) => ({ ...mps2, compiler: { ...mps2.compiler, ...changes } });
  await expect(buildFirmware(withCompiler({ command: join(scratch, 'gcc') }))).rejects.toThrow(
    /apt-get install gcc-arm-none-eabi libnewlib-arm-none-eabi$/,
  );
  await expect(buildFirmware(withCompiler({ flags: ['-nostdinc'] }))).rejects.toThrow(
    /apt-get install libnewlib-arm-none-eabi$/,
  );
  const emulator = { ...mps2.emulator, command: join(scratch, 'qemu') };
  await expect(startEmulator({ ...mps2, emulator })).rejects.toThrow(/install qemu-system-arm$/);
});

test('an emulator that cannot start is quoted', async () => {
  const firmware = { path: join(scratch, 'absent.elf') };
  await expect(startEmulator(findBoard('native'), { firmware })).rejects.toThrow(/absent.elf/);
});

test('a tarball with another hash is refused', () => {
  expect(() => checkIntegrity(WASM3, Buffer.from('other'))).toThrow(/whose hash is sha512-/);
});

test('builds from nothing in folders with spaces, then only what has changed', async () => {
  vi.stubEnv('EEGFORGE_CACHE', join(scratch, 'a cache'));
  const sourceRoot = join(scratch, 'my firmware');
  cpSync(packagePath('firmware'), sourceRoot, { recursive: true });
  const build = async () => {
    const tasks = new Set();
    const reporter = { ...silentReporter, progress: (task) => tasks.add(task) };
    return { ...(await buildFirmware(mps2, { sourceRoot, reporter })), tasks: [...tasks] };
  };
  const first = await build();
  expect(first.tasks).toHaveLength(4);
  expect(first.flashBytes).toBeGreaterThan(first.staticRamBytes);
  const notice = readFileSync(join(dirname(first.path), 'wasm3-LICENSE.txt'), 'utf8');
  expect(notice).toMatch(/Steven Massey[^]*Permission is hereby granted/);
  expect(await build()).toEqual({ ...first, tasks: [] });

  appendFileSync(join(sourceRoot, 'wasm', 'arena.c'), '#error changed\n');
  await expect(build()).rejects.toThrow(/arena.c.*changed/);
  expect(readdirSync(join(scratch, 'a cache'))).toHaveLength(4);
});

test('makers of one cache entry may race', async () => {
  vi.stubEnv('EEGFORGE_CACHE', join(scratch, 'race'));
  const make = (folder) => writeFile(join(folder, 'made'), 'whole');
  const folders = await Promise.all([1, 2, 3].map(() => cached('entry', 'same', make)));
  expect(new Set(folders).size).toBe(1);
  expect(existsSync(join(folders[0], 'made'))).toBe(true);
  expect(readdirSync(join(scratch, 'race'))).toHaveLength(1);
});
