import { readFile, stat, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { cached } from './cache.ts';
import { InputError } from './errors.ts';
import { TOOL_VERSION } from './version.ts';

/** A pass through a smaller file takes a blink. */
const LEAST_BYTES = 4_000_000;
/** The coarsest tick of a file system's clock. A second write within one would go unseen. */
const TICK_MS = 2000;
const ENTRY = 'result.json';

/**
 * What a pass through a file gives, from the cache while the file is untouched. Any write moves a
 * file's change time, even one that restores its size and its modification time. `name` must change
 * with the form of the result, which is kept as JSON.
 */
export async function cachedForFile<Result>(
  name: string,
  file: string,
  pass: () => Promise<Result>,
): Promise<Result> {
  const status = await stat(file).catch(() => undefined);
  if (!status || status.size < LEAST_BYTES || Date.now() - status.ctimeMs < TICK_MS) return pass();
  const { size, ino, mtimeMs, ctimeMs } = status;
  const inputs = [TOOL_VERSION, resolve(file), size, ino, mtimeMs, ctimeMs];
  let result: Result | undefined;
  try {
    const folder = await cached(name, inputs, async (draft) => {
      result = await pass();
      await writeFile(join(draft, ENTRY), JSON.stringify(result));
    });
    return result ?? (JSON.parse(await readFile(join(folder, ENTRY), 'utf8')) as Result);
  } catch (error) {
    if (error instanceof InputError) throw error;
    // A cache that is unwritable or damaged costs time, and nothing else.
    return result ?? pass();
  }
}
