// The real firmware on a flash that loses power in its nth operation, for every n.
import { copyFileSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { packagePath } from '../../codegen/package-root.ts';
import { findBoard } from '../../host/boards/board.ts';
import { buildFirmware } from '../../host/boards/firmware.ts';
import { crc32 } from '../../host/device/crc32.ts';
import { scratchFolder } from '../support/scratch.ts';
import { probeImage } from './modules.ts';
import { rig } from './rig.ts';

const scratch = scratchFolder();
const board = { ...findBoard('native'), slotBytes: 8192, profileBytes: 8192 };
afterEach(() => vi.unstubAllEnvs());

// An even CUT_AT comes before an operation, and an odd one when it is half done.
const FAILING_FLASH = `
#include <stdlib.h>
#include <unistd.h>
static inline void cut_or_pass(uint8_t *cells, const uint8_t *bytes, uint32_t count) {
    static int operations;
    const char *cut = getenv("CUT_AT");
    if (cut == NULL || atoi(cut) / 2 != operations++)
        return;
    if (atoi(cut) % 2 && bytes)
        ef_ram_flash_program(cells, bytes, count / 2);
    else if (atoi(cut) % 2)
        for (uint32_t i = 0; i < count; i++)
            cells[i] |= 0x55;
    _exit(0);
}
#define ef_ram_flash_erase(sector) \\
    (cut_or_pass(sector, NULL, EF_RAM_FLASH_SECTOR_BYTES), ef_ram_flash_erase(sector))
#define ef_ram_flash_program(...) (cut_or_pass(__VA_ARGS__), ef_ram_flash_program(__VA_ARGS__))
`;
const sourceRoot = join(scratch, 'firmware');
cpSync(packagePath('firmware'), sourceRoot, { recursive: true });
const header = join(sourceRoot, 'ram_flash.h');
writeFileSync(header, readFileSync(header, 'utf8') + FAILING_FLASH);
const firmware = await buildFirmware(board, { sourceRoot });

const images = [1, 2].map((mark) => probeImage('native', { mark }));
const [stale, old, next] = [1, 2, 3].map((fill) => new Uint8Array(4200).fill(fill));

/** Powers the board up for one piece of work. */
async function powered(flashFile, work, cutAt) {
  vi.stubEnv('CUT_AT', cutAt?.toString());
  const { device, emulator } = await rig(board, { firmware, flashFile, timeoutMs: 60_000 });
  void emulator.exited.then(() => device.close());
  try {
    return await work(device);
  } finally {
    await emulator.stop();
  }
}

const stateOf = async (device) => [await device.imageCrc(), await device.readProfile()];

test.each([
  ['a new profile', (device) => device.writeProfile(next), [crc32(images[0]), next]],
  ['an erasure', (device) => device.writeProfile(undefined), [crc32(images[0]), undefined]],
  ['a new image', (device) => device.flash(images[1], 'probe'), [crc32(images[1]), undefined]],
])('a power cut anywhere in %s leaves the old state or the new', async (name, change, after) => {
  const [prepared, flashFile] = [join(scratch, name), join(scratch, 'flash')];
  const before = await powered(prepared, async (device) => {
    await device.flash(images[0], 'probe');
    for (const profile of [stale, old]) await device.writeProfile(profile);
    return stateOf(device);
  });
  expect(before).toEqual([crc32(images[0]), old]);

  const states = [];
  for (let cutAt = 0, finished = false; !finished; cutAt++) {
    expect(cutAt).toBeLessThan(100);
    copyFileSync(prepared, flashFile);
    finished = await powered(flashFile, change, cutAt).then(
      () => true,
      () => false,
    );
    states.push(await powered(flashFile, stateOf));
  }
  const isOld = ([crc, profile]) => crc === before[0] && profile?.[0] === old[0];
  const turn = states.findIndex((state) => !isOld(state));
  expect(turn).toBeGreaterThan(3);
  expect(states).toEqual(states.map((_, cutAt) => (cutAt < turn ? before : after)));
});
