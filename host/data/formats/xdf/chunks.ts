// Splits an XDF file into chunks. After the magic number, each has a length, a tag and content,
// which mostly starts with the id of its stream. All numbers are little-endian.

import type { InputError } from '../../../support/errors.ts';
import { checkCount, damaged, type Source } from '../../recordings/format.ts';

export const XDF_MARK = 'XDF:';
export const TAGS = { streamHeader: 2, samples: 3, clockOffset: 4 } as const;

/** A length is stored in 1, 4 or 8 bytes, after a byte that says which. */
const LENGTH_WIDTHS = [1, 4, 8];

export function damagedXdf(path: string, cause: string): InputError {
  return damaged(path, 'XDF file', cause);
}

/** Reads one chunk, and refuses to pass its end. */
export class Cursor {
  constructor(
    private readonly source: Source,
    private at: number,
    private readonly end: number,
  ) {}

  get left(): number {
    return this.end - this.at;
  }

  /** Skips `count` bytes, and returns the offset of the first. */
  skip(count: number): number {
    if (count <= this.left) return (this.at += count) - count;
    const cause = `the chunk that ends at byte ${this.end} claims more than it holds`;
    throw damagedXdf(this.source.path, cause);
  }

  unsigned(width: number): number {
    const { bytes } = this.source;
    const at = this.skip(width);
    return width === 8 ? Number(bytes.readBigUInt64LE(at)) : bytes.readUIntLE(at, width);
  }

  double(): number {
    return this.source.bytes.readDoubleLE(this.skip(8));
  }

  length(): number {
    const width = this.unsigned(1);
    if (LENGTH_WIDTHS.includes(width)) return this.unsigned(width);
    throw damagedXdf(this.source.path, `byte ${this.at - 1} does not start a length`);
  }

  text(count: number): string {
    return this.source.bytes.toString('utf8', this.skip(count), this.at);
  }
}

/** The complete chunks. An unfinished file ends in a partial chunk, or in zeros. */
export function* chunksOf(source: Source): Generator<{ tag: number; content: Cursor }> {
  const { path, bytes, reporter } = source;
  const file = new Cursor(source, XDF_MARK.length, bytes.length);
  const lastWritten = bytes.findLastIndex(Boolean);
  for (let count = 0; file.left > 0; count++) {
    checkCount(source, count + 1, 'chunks');
    const at = file.skip(0);
    const length = at <= lastWritten && file.left > bytes[at] ? file.length() : Infinity;
    if (length > file.left) {
      return reporter.warn(
        `${path} is cut short. Read its whole chunks, up to byte ${at} of ${bytes.length}.`,
      );
    }
    const start = file.skip(length);
    const content = new Cursor(source, start, start + length);
    yield { tag: content.unsigned(2), content };
  }
}
