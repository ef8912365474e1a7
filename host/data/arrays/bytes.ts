// Reads parts of files too large to hold in memory, plain or compressed. No file stays open.

import { open, stat } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { constants, createInflate, type Inflate } from 'node:zlib';
import { InputError, messageOf } from '../../support/errors.ts';
import { failToRead } from '../../support/files.ts';

const CHUNK_BYTES = 1 << 18;
const FIRST_CHUNK_BYTES = 4096;
const HEAD_BYTES = 65_536;

export interface ByteSource {
  /** Exactly `length` bytes, or an error. */
  read(offset: number, length: number): Promise<Buffer>;
}

export function damaged(path: string, cause: string): InputError {
  return new InputError(`${path} is damaged or cut short: ${cause}. Copy or download it again.`);
}

export class FileBytes implements ByteSource {
  private window = { offset: 0, bytes: Buffer.alloc(0) };

  private constructor(
    readonly path: string,
    readonly size: number,
  ) {}

  static async open(path: string): Promise<FileBytes> {
    const { size } = await stat(path).catch(failToRead(path));
    return new FileBytes(path, size);
  }

  /** Enough of the file's start to tell what it is. */
  head(): Promise<Buffer> {
    return this.read(0, Math.min(this.size, HEAD_BYTES));
  }

  /** Throws if the range runs past the end of the file. */
  require(offset: number, length: number): void {
    if (offset + length <= this.size) return;
    throw damaged(this.path, `it has ${this.size} bytes, and needs at least ${offset + length}`);
  }

  async read(offset: number, length: number): Promise<Buffer> {
    this.require(offset, length);
    if (length > CHUNK_BYTES) return this.readUnbuffered(offset, length);
    const windowEnd = this.window.offset + this.window.bytes.length;
    if (offset < this.window.offset || offset + length > windowEnd) {
      const bytes = await this.readUnbuffered(offset, Math.min(CHUNK_BYTES, this.size - offset));
      this.window = { offset, bytes };
    }
    const start = offset - this.window.offset;
    return this.window.bytes.subarray(start, start + length);
  }

  private async readUnbuffered(offset: number, length: number): Promise<Buffer<ArrayBuffer>> {
    const fail = failToRead(this.path);
    const bytes = Buffer.allocUnsafe(length);
    const file = await open(this.path).catch(fail);
    try {
      for (let done = 0; done < length;) {
        const { bytesRead } = await file
          .read(bytes, done, length - done, offset + done)
          .catch(fail);
        if (bytesRead === 0) throw damaged(this.path, 'it shrank while it was read');
        done += bytesRead;
      }
    } finally {
      await file.close();
    }
    return bytes;
  }
}

export async function readHead(path: string): Promise<Buffer> {
  return (await FileBytes.open(path)).head();
}

/** Inflates a zlib stream within a file. It reads forwards only, and holds one chunk. */
export class InflatedBytes implements ByteSource {
  /** The lowest offset that can still be read. */
  position = 0;
  private chunk: Buffer = Buffer.alloc(0);
  private readonly inflate: Inflate;
  private readonly chunks: AsyncIterator<Buffer>;

  constructor(
    private readonly file: FileBytes,
    start: number,
    length: number,
  ) {
    async function* compressed(): AsyncGenerator<Buffer> {
      // Chunks start small, since often only an array's header is wanted.
      for (let done = 0; done < length;) {
        const size = Math.min(FIRST_CHUNK_BYTES + done, CHUNK_BYTES, length - done);
        yield await file.read(start + done, size);
        done += size;
      }
    }
    // Some MATLAB files leave their streams unterminated, which the default flush would refuse.
    this.inflate = createInflate({ chunkSize: CHUNK_BYTES, finishFlush: constants.Z_SYNC_FLUSH });
    this.chunks = this.inflate[Symbol.asyncIterator]();
    // The iterator reports the errors.
    pipeline(Readable.from(compressed(), { highWaterMark: 1 }), this.inflate, () => undefined);
  }

  async read(offset: number, length: number): Promise<Buffer> {
    const start = offset - this.position;
    if (start < 0) throw new RangeError('An inflated stream cannot go back.');
    if (start + length <= this.chunk.length) return this.chunk.subarray(start, start + length);
    const bytes = Buffer.allocUnsafe(length);
    for (let done = 0; ;) {
      const from = offset + done - this.position;
      if (from <= this.chunk.length) {
        done += this.chunk.copy(bytes, done, from);
        if (done === length) return bytes;
      }
      if (!(await this.advance())) throw damaged(this.file.path, 'compressed data ends early');
    }
  }

  /** Inflates to the end, where the stream's checksum reveals any corrupted sample. */
  async finish(inflatedLength: number): Promise<void> {
    while (await this.advance()) {
      if (this.position <= inflatedLength) continue;
      throw damaged(this.file.path, 'compressed data is longer than it claims');
    }
  }

  close(): void {
    this.inflate.destroy();
  }

  private async advance(): Promise<boolean> {
    const next = await this.chunks.next().catch((error: unknown) => {
      if (error instanceof InputError) throw error;
      throw damaged(this.file.path, `compressed data does not inflate (${messageOf(error)})`);
    });
    this.position += this.chunk.length;
    this.chunk = next.done ? Buffer.alloc(0) : next.value;
    return !next.done;
  }
}
