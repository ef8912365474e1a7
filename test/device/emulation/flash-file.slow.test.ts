import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findBoard } from '../../../host/device/boards/board.ts';
import { startEmulator } from '../../../host/device/emulation/emulator.ts';
import { prepareFlashFile } from '../../../host/device/emulation/flash-file.ts';
import { InputError } from '../../../host/support/errors.ts';
import { scratchFolder } from '../../helpers/scratch.ts';

const scratch = scratchFolder();
const [native, mps2] = ['native', 'mps2-an386'].map(findBoard);

test('an empty file is made a flash file', async () => {
  const path = join(scratch, 'empty');
  writeFileSync(path, '');
  await prepareFlashFile(native, path);
  await prepareFlashFile(native, path);
  expect(statSync(path).size).toBeGreaterThan(2 * (native.slotBytes + native.profileBytes));
});

test('any other file is refused and left as it is', async () => {
  const flashFile = join(scratch, 'flash');
  await prepareFlashFile(native, flashFile);
  const flash = readFileSync(flashFile);
  for (const [board, bytes, message] of [
    [native, Buffer.from('my notes'), /flash is not a flash file/],
    [mps2, Buffer.alloc(flash.length), /is not a flash file/],
    [native, flash.subarray(0, -1000), /is not a flash file/],
    [native, flash.subarray(1000), /another size or version/],
    [{ ...native, profileBytes: 4096 }, flash, /another size or version/],
    [mps2, flash, /board native, not of mps2-an386/],
  ]) {
    writeFileSync(flashFile, bytes);
    const error = await startEmulator(board, { flashFile }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
    expect(readFileSync(flashFile).equals(bytes)).toBe(true);
  }
  await expect(prepareFlashFile(native, scratch)).rejects.toThrow(/it is a folder/);
});
