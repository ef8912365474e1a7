import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from './errors.ts';
import { failToRead } from './files.ts';

const MAX_DEPTH = 8;
const MAX_ENTRIES = 200_000;
/** Files that tools leave behind. Not every dotted name: GAMEEMO has a folder ".csv format". */
const LITTER =
  /^(?:\._.*|\.(?:git|datalad|venv|ipynb_checkpoints|Trash.*)|__MACOSX|node_modules|lost\+found)$/;

/** Puts s2 before s10. */
const naturalOrder = new Intl.Collator('en', { numeric: true }).compare;

/**
 * Every file below a folder, in natural order. Links are followed, but to each folder only once.
 */
export async function listFiles(root: string): Promise<string[]> {
  const files: string[] = [];
  const visited = new Set<string>();
  let count = 0;

  async function visit(folder: string, depth: number): Promise<void> {
    const entries = await readdir(folder, { withFileTypes: true }).catch(failToRead(folder));
    const real = await realpath(folder);
    if (visited.has(real)) return;
    visited.add(real);
    count += entries.length;
    if (count > MAX_ENTRIES) {
      throw new InputError(`${root} has over ${MAX_ENTRIES} files. Name the dataset's own folder.`);
    }
    for (const entry of entries.sort((a, b) => naturalOrder(a.name, b.name))) {
      if (LITTER.test(entry.name)) continue;
      const path = join(folder, entry.name);
      const target = entry.isSymbolicLink() ? await stat(path).catch(() => undefined) : entry;
      // A broken link is listed, so that a recording that was never fetched gives an error.
      if (!target || target.isFile()) files.push(path);
      else if (target.isDirectory() && depth < MAX_DEPTH) await visit(path, depth + 1);
    }
  }

  await visit(root, 0);
  return files;
}

/** The names in a folder, or none if it cannot be read. */
export function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).catch(() => []);
}

/** The path of the file `name` in a folder. An exact match comes before one in another letter case. */
export async function findInFolder(folder: string, name: string): Promise<string | undefined> {
  const names = await namesIn(folder);
  const folded = (text: string): string => text.normalize().toLowerCase();
  const found = names.includes(name) ? name : names.find((other) => folded(other) === folded(name));
  return found && join(folder, found);
}
