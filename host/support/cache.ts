import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { DeviceError, messageOf, systemErrorCode } from './errors.ts';

export function cacheFolder(): string {
  const { EEGFORGE_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (EEGFORGE_CACHE) return resolve(EEGFORGE_CACHE);
  if (process.platform === 'win32' && LOCALAPPDATA) return join(LOCALAPPDATA, 'eegforge', 'Cache');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Caches', 'eegforge');
  return resolve(XDG_CACHE_HOME || join(homedir(), '.cache'), 'eegforge');
}

/**
 * The folder that `make` fills from `inputs`, which must be all that its contents depend on. It
 * appears in one step, so that no process ever sees half of it; of several makers, the first wins.
 */
export async function cached(
  name: string,
  inputs: unknown,
  make: (folder: string) => Promise<void>,
): Promise<string> {
  const key = createHash('sha256').update(JSON.stringify(inputs)).digest('hex').slice(0, 20);
  const root = cacheFolder();
  const folder = join(root, `${name}-${key}`);
  if (existsSync(folder)) return folder;
  let draft: string | undefined;
  try {
    await mkdir(root, { recursive: true });
    draft = await mkdtemp(join(root, '.draft-'));
    await make(draft);
    await rename(draft, folder);
  } catch (error) {
    if (existsSync(folder)) return folder;
    if (!systemErrorCode(error)) throw error;
    throw new DeviceError(
      `Cannot use the cache ${root} (${messageOf(error)}). ` +
        'Delete it, or name another folder in EEGFORGE_CACHE.',
    );
  } finally {
    if (draft) await rm(draft, { recursive: true, force: true });
  }
  return folder;
}
