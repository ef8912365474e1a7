import { randomUUID } from 'node:crypto';
import { mkdir, open, readFile, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { InputError, messageOf, systemErrorCode } from './errors.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'it does not exist. Check the path',
  ENOTDIR: 'part of its path is a file, not a folder. Check the path',
  EEXIST: 'part of its path is a file, not a folder. Check the path',
  EISDIR: 'it is a folder. Name a file',
  EACCES: 'permission was denied. Check its permissions, or choose another place',
  EPERM: 'permission was denied. Check its permissions, or choose another place',
  EROFS: 'the disk is read-only. Choose another place',
  ENOSPC: 'the disk is full. Free some space',
};

/** Puts a file system error in the user's terms. */
export function fileError(action: 'read' | 'write', path: string, error: unknown): InputError {
  const cause = CAUSES[systemErrorCode(error) ?? ''] ?? messageOf(error);
  return new InputError(`Cannot ${action} ${path}: ${cause}.`, { cause: error });
}

/** Reads a whole file, after refusing one that is larger than `maxBytes` or has no end. */
export async function readFileWithin(path: string, maxBytes: number): Promise<Buffer> {
  const fail = (error: unknown): never => {
    throw fileError('read', path, error);
  };
  const status = await stat(path).catch(fail);
  if (!status.isFile() && !status.isDirectory()) {
    throw new InputError(`${path} is a device or a pipe. Name an ordinary file.`);
  }
  if (status.size > maxBytes) {
    throw new InputError(
      `${path} has ${status.size} bytes, and the limit for such a file is ${maxBytes}. ` +
        'Check that it is the right file, or split it.',
    );
  }
  return readFile(path).catch(fail);
}

type Content = string | Uint8Array | Iterable<string> | AsyncIterable<string>;

/** Replaces a file in one step, so that a failure leaves the earlier file whole. */
export async function writeFileAtomically(path: string, content: Content): Promise<void> {
  // Write through a link rather than over it.
  const target = await realpath(path).catch(() => path);
  const existing = await stat(target).catch(() => undefined);
  const temporary = join(dirname(target), `.${basename(target)}.${randomUUID()}.tmp`);
  try {
    // Renaming onto /dev/null or a pipe would replace it. A folder fails here, as it should.
    if (existing && !existing.isFile()) return await writeFile(target, content);
    await mkdir(dirname(target), { recursive: true });
    const file = await open(temporary, 'wx');
    try {
      await writeFile(file, content);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw systemErrorCode(error) ? fileError('write', path, error) : error;
  }
}
