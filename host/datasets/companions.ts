import { readdir } from 'node:fs/promises';
import { dirname, join, parse } from 'node:path';

/** The files beside a recording that hold its samples or its markers. */
export async function companionsOf(file: string): Promise<string[]> {
  const { name, ext } = parse(file.toLowerCase());
  if (!/^\.(?:vhdr|set)$/.test(ext)) return [];
  const wanted = ['.eeg', '.dat', '.vmrk', '.fdt'].map((ending) => name + ending);
  const names = (await readdir(dirname(file))).filter((other) =>
    wanted.includes(other.toLowerCase()),
  );
  return names.sort().map((other) => join(dirname(file), other));
}
