// A new file that is written without buffering, so that killing the process loses nothing. It is
// synced to the disk in the background, in case of a power cut.

import { closeSync, fdatasync, ftruncateSync, openSync, writeSync } from 'node:fs';
import { promisify } from 'node:util';
import { PRIVATE_FILE } from '../../../data/logs/format.ts';
import { fileError } from '../../../support/files.ts';

const SYNC_EVERY_MS = 500;

export class GrowingFile {
  private readonly descriptor: number;
  private length = 0;
  private syncing: Promise<void> | undefined;
  private syncedMs = 0;
  private syncFailure: unknown;

  /** Fails if the file exists. */
  constructor(private readonly path: string) {
    this.descriptor = this.attempt(() => openSync(path, 'wx', PRIVATE_FILE));
  }

  /** Adds all of the bytes, or none. */
  append(bytes: Uint8Array): void {
    try {
      this.overwrite(this.length, bytes);
    } catch (error) {
      this.attempt(() => ftruncateSync(this.descriptor, this.length));
      throw error;
    }
    this.length += bytes.length;
  }

  overwrite(offset: number, bytes: Uint8Array): void {
    this.attempt(() => {
      for (let done = 0; done < bytes.length;)
        done += writeSync(this.descriptor, bytes, done, bytes.length - done, offset + done);
    });
    if (this.syncFailure) throw fileError('write', this.path, this.syncFailure);
    if (performance.now() - this.syncedMs >= SYNC_EVERY_MS) this.syncing ??= this.sync();
  }

  async close(): Promise<void> {
    await this.syncing;
    await this.sync();
    closeSync(this.descriptor);
    if (this.syncFailure) throw fileError('write', this.path, this.syncFailure);
  }

  private async sync(): Promise<void> {
    this.syncedMs = performance.now();
    await promisify(fdatasync)(this.descriptor).catch((error) => (this.syncFailure ??= error));
    this.syncing = undefined;
  }

  private attempt<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw fileError('write', this.path, error);
    }
  }
}
