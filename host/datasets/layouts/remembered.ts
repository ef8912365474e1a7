import { readFile, stat, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { cached } from '../../boards/cache.ts';
import { InputError } from '../../support/errors.ts';
import { TOOL_VERSION } from '../../support/version.ts';
import type { PackedTrial } from './packing.ts';

/** A smaller file is surveyed in a blink. */
const LEAST_BYTES = 4_000_000;
const FORMAT = 1;
const ENTRY = 'trials.json';

/**
 * The trials of a file, from the cache while the file is untouched. Any write moves a file's change
 * time, even one that restores its size and its modification time.
 */
export async function remembered(
  file: string,
  list: () => Promise<PackedTrial[]>,
): Promise<PackedTrial[]> {
  const { size, ino, mtimeMs, ctimeMs } = await stat(file);
  if (size < LEAST_BYTES) return list();
  const inputs = [FORMAT, TOOL_VERSION, resolve(file), size, ino, mtimeMs, ctimeMs];
  let listed: PackedTrial[] | undefined;
  try {
    const folder = await cached('survey', inputs, async (draft) => {
      listed = await list();
      await writeFile(join(draft, ENTRY), JSON.stringify(listed));
    });
    return listed ?? (JSON.parse(await readFile(join(folder, ENTRY), 'utf8')) as PackedTrial[]);
  } catch (error) {
    if (error instanceof InputError) throw error;
    // A cache that is unwritable or damaged costs time, and nothing else.
    return listed ?? list();
  }
}
