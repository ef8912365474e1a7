import { randomUUID } from 'node:crypto';
import { fstatSync, statSync } from 'node:fs';
import { mkdir, open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { systemErrorCode } from './errors.ts';
import { refuseIfInput } from './file-guard.ts';
import { fileError } from './files.ts';

type Content = string | Uint8Array | Iterable<string> | AsyncIterable<string>;

const PERMISSION_BITS = 0o7777;

/** Standard output or error, if the path leads to the same pipe or file, as /dev/stdout does. */
export function standardStreamAt(path: string): NodeJS.WriteStream | undefined {
  try {
    const file = statSync(path, { bigint: true });
    if (file.isCharacterDevice()) return undefined;
    const descriptor = [1, 2].find((candidate) => {
      const stream = fstatSync(candidate, { bigint: true });
      return stream.dev === file.dev && stream.ino === file.ino;
    });
    return descriptor === undefined ? undefined : process[descriptor === 1 ? 'stdout' : 'stderr'];
  } catch {
    return undefined;
  }
}

/** A pipe, a device, or a file that the shell has opened. Renaming onto one would replace it. */
export async function isWrittenInPlace(path: string): Promise<boolean> {
  if (standardStreamAt(path) || /^\/(dev|proc\/self)\/fd\/\d+$/.test(resolve(path))) return true;
  return (await stat(path).catch(() => undefined))?.isFile() === false;
}

async function writeInPlace(path: string, content: Content): Promise<void> {
  const stream = standardStreamAt(path);
  if (!stream) return writeFile(path, content, { flag: 'a' });
  const isWhole = typeof content === 'string' || content instanceof Uint8Array;
  await pipeline(isWhole ? [content] : content, stream, { end: false });
}

async function replace(path: string, content: Content, newMode: number): Promise<void> {
  // Write through a link rather than over it.
  const target = await realpath(path).catch(() => path);
  const earlier = await stat(target).catch(() => undefined);
  const temporary = join(dirname(target), `.${basename(target)}.${randomUUID()}.tmp`);
  await mkdir(dirname(target), { recursive: true });
  const file = await open(temporary, 'wx', earlier ? 0o600 : newMode);
  try {
    if (earlier) {
      // Only root may give a file away, and some file systems keep no modes.
      await file.chown(earlier.uid, earlier.gid).catch(() => undefined);
      await file.chmod(earlier.mode & PERMISSION_BITS).catch(() => undefined);
    }
    await writeFile(file, content);
    await file.sync();
    await file.close();
    await rename(temporary, target);
  } finally {
    await file.close();
    await rm(temporary, { force: true });
  }
}

/**
 * Replaces a file in one step, so that a failure leaves the earlier file whole. The file keeps its
 * mode; a new one gets `newMode`, less the umask.
 */
export async function writeFileAtomically(
  path: string,
  content: Content,
  newMode = 0o666,
): Promise<void> {
  refuseIfInput(path);
  try {
    if (await isWrittenInPlace(path)) await writeInPlace(path, content);
    else await replace(path, content, newMode);
  } catch (error) {
    throw systemErrorCode(error) ? fileError('write', path, error) : error;
  }
}
