// The published package ships each chip's firmware with its default settings, so that flashing a
// board or emulating a Pico needs no C compiler.

import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { cp, readdir, readFile, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { packagePath } from '../../../codegen/package-root.ts';
import type { Board } from '../boards/board.ts';

/** Built firmware, whether it was compiled here or shipped with the package. */
export interface Firmware {
  /** An ELF file or a program, with wasm3's licence beside it. */
  path: string;
  flashBytes?: number;
  staticRamBytes?: number;
}

export const PREBUILT_FOLDER = packagePath('prebuilt');
const FACTS_FILE = 'firmware.json';

/** The folder's name holds a hash of the sources, so that stale firmware is never used. */
async function folderFor(board: Board): Promise<string> {
  const hash = createHash('sha256').update(JSON.stringify({ ...board, folder: '' }));
  for (const root of [packagePath('firmware'), board.folder]) {
    const names = (await readdir(root, { recursive: true })).map((name) =>
      name.replaceAll('\\', '/'),
    );
    for (const name of names.filter((each) => /\.(c|h|ld)$/.test(each)).sort()) {
      hash.update(name).update(await readFile(join(root, name)));
    }
  }
  return join(PREBUILT_FOLDER, `${board.name}-${hash.digest('hex').slice(0, 20)}`);
}

export async function keepPrebuilt(board: Board, firmware: Firmware): Promise<void> {
  const folder = await folderFor(board);
  await cp(dirname(firmware.path), folder, { recursive: true });
  await writeFile(
    join(folder, FACTS_FILE),
    JSON.stringify({ ...firmware, path: basename(firmware.path) }),
  );
}

export async function findPrebuilt(board: Board): Promise<Firmware | undefined> {
  const folder = existsSync(PREBUILT_FOLDER) && (await folderFor(board));
  if (!folder || !existsSync(folder)) return undefined;
  const firmware = JSON.parse(await readFile(join(folder, FACTS_FILE), 'utf8')) as Firmware;
  return { ...firmware, path: join(folder, firmware.path) };
}
