// Caches computed features on disk, keyed by a hash of everything that they depend on. The cache
// only saves time, so its failures never stop a command: a damaged entry is computed again.

import { createHash } from 'node:crypto';
import { readdir, readFile, rm, stat, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { messageOf } from '../../support/errors.ts';
import { writeFileAtomically } from '../../support/output.ts';
import type { Reporter } from '../../support/reporter.ts';

const DIGEST_BYTES = 32;

/**
 * The cache's size limit. Beyond it, the least recently used entries are deleted. DEAP takes 0.35
 * GB for each recipe of 770 features.
 */
const MAX_BYTES = 2 * 2 ** 30;

function sha256(content: string | Uint8Array): Buffer {
  return createHash('sha256').update(content).digest();
}

export class FeatureCache {
  private pruned = false;
  private writable = true;

  /** `codeIdentity` changes whenever the code that computes features may have. */
  constructor(
    private readonly folder: string,
    private readonly codeIdentity: string,
    private readonly reporter: Reporter,
    private readonly mostBytes = MAX_BYTES,
  ) {}

  async read<Entry>(key: unknown): Promise<Entry | undefined> {
    const path = this.pathOf(key);
    try {
      const stored = await readFile(path);
      const content = stored.subarray(DIGEST_BYTES);
      if (!sha256(content).equals(stored.subarray(0, DIGEST_BYTES))) return undefined;
      await utimes(path, new Date(), new Date()).catch(() => undefined);
      return deserialize(content) as Entry;
    } catch {
      return undefined;
    }
  }

  async write(key: unknown, entry: unknown): Promise<void> {
    if (!this.writable) return;
    try {
      const content = serialize(entry);
      await writeFileAtomically(this.pathOf(key), Buffer.concat([sha256(content), content]));
      if (!this.pruned) await this.prune();
    } catch (error) {
      this.writable = false;
      this.reporter.warn(
        `Features will not be cached. ${messageOf(error)} EEGFORGE_CACHE names the folder.`,
      );
    }
  }

  private pathOf(key: unknown): string {
    return join(this.folder, sha256(JSON.stringify([this.codeIdentity, key])).toString('hex'));
  }

  private async prune(): Promise<void> {
    this.pruned = true;
    const entries = [];
    for (const name of await readdir(this.folder)) {
      const status = await stat(join(this.folder, name)).catch(() => undefined);
      if (status && /^[0-9a-f]{64}$/.test(name)) entries.push({ name, status });
    }
    let kept = 0;
    for (const { name, status } of entries.sort((a, b) => b.status.mtimeMs - a.status.mtimeMs)) {
      kept += status.size;
      if (kept > this.mostBytes) await rm(join(this.folder, name), { force: true });
    }
  }
}
