// Finds a file that a manifest names, and explains a path that is wrong.

import { stat } from 'node:fs/promises';
import { isAbsolute, join, parse, win32 } from 'node:path';
import { InputError, systemErrorCode } from '../../support/errors.ts';
import { fileError } from '../../support/files.ts';
import { namesIn } from '../../support/list-files.ts';
import { didYouMean } from '../../support/text/hints.ts';

function folded(name: string): string {
  return name.normalize('NFKC').toLowerCase();
}

async function exists(path: string): Promise<boolean> {
  try {
    await stat(path);
    return true;
  } catch (error) {
    if (systemErrorCode(error) === 'EACCES') throw fileError('read', path, error);
    return false;
  }
}

/**
 * Finds a file as Windows and macOS would, so that a manifest works wherever it was written:
 * either slash divides folders, and letter case matters only where it tells two files apart.
 */
export async function locateFile(folder: string, written: string, remedy: string): Promise<string> {
  const portable = written.replaceAll('\\', '/');
  const { root } = parse(portable);
  let path = root || folder;
  for (const part of portable.slice(root.length).split('/')) {
    if (await exists(join(path, part))) {
      path = join(path, part);
      continue;
    }
    const names = await namesIn(path);
    const matches = names.filter((name) => folded(name) === folded(part));
    if (matches.length !== 1 || !(await exists(join(path, matches[0])))) {
      if (win32.isAbsolute(portable) && !isAbsolute(portable)) {
        throw new InputError(`${written} is a path on a Windows drive. ${remedy}`);
      }
      const extended = names.find((name) => folded(parse(name).name) === folded(part));
      const hint = extended ? ` Did you mean ${extended}?` : didYouMean(part, names);
      const wanted = root ? portable : join(folder, portable);
      throw new InputError(`${wanted} does not exist. ${remedy}${hint}`);
    }
    path = join(path, matches[0]);
  }
  if (!(await stat(path)).isFile()) throw new InputError(`${path} is not a file. ${remedy}`);
  return path;
}
