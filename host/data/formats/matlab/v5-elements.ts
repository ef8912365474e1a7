// The tagged elements of a level 5 MAT-file, as in MathWorks' "MAT-File Format".

import { damaged, type ByteSource } from '../../arrays/bytes.ts';
import { decodeNumbers, type Encoding, type NumberType } from '../../arrays/numbers.ts';

export const TAG_BYTES = 8;
export const [MI_MATRIX, MI_COMPRESSED, MI_UTF8] = [14, 15, 16];

/** The last two are UTF-16 and UTF-32. */
const NUMBER_TYPES: Partial<Record<number, NumberType>> = {
  1: 'i1',
  2: 'u1',
  3: 'i2',
  4: 'u2',
  5: 'i4',
  6: 'u4',
  7: 'f4',
  9: 'f8',
  12: 'i8',
  13: 'u8',
  17: 'u2',
  18: 'u4',
};

/** Flags, dimensions and names are far smaller than this. */
const MAX_HEADER_BYTES = 1 << 20;

interface Element {
  type: number;
  /** The offset and length of the element's data. */
  offset: number;
  length: number;
  /** Up to four bytes of data are packed into the tag. */
  packed?: Buffer;
}

/** Walks the elements that lie between two offsets. */
export class Elements {
  constructor(
    readonly path: string,
    private readonly source: ByteSource,
    private readonly littleEndian: boolean,
    private offset: number,
    private readonly end: number,
  ) {}

  get done(): boolean {
    return this.offset >= this.end;
  }

  async next(): Promise<Element> {
    const start = this.offset;
    this.require(start + TAG_BYTES);
    const tag = await this.source.read(start, TAG_BYTES);
    const [type, length] = [0, 4].map((at) =>
      this.littleEndian ? tag.readUInt32LE(at) : tag.readUInt32BE(at),
    );
    this.offset += TAG_BYTES;
    const packedLength = type >>> 16;
    if (packedLength > 4) throw damaged(this.path, 'an element has no valid tag');
    if (packedLength > 0) {
      const packed = tag.subarray(4, 4 + packedLength);
      return { type: type & 0xffff, offset: start + 4, length: packedLength, packed };
    }
    this.require(this.offset + length);
    this.offset += type === MI_COMPRESSED ? length : Math.ceil(length / 8) * 8;
    return { type, offset: start + TAG_BYTES, length };
  }

  /** The parts of a matrix element. */
  inside({ type, offset, length, packed }: Element): Elements {
    if (type !== MI_MATRIX || packed) throw damaged(this.path, 'an array is missing');
    return new Elements(this.path, this.source, this.littleEndian, offset, offset + length);
  }

  encodingOf(element: Element): Encoding {
    const type = NUMBER_TYPES[element.type];
    if (!type) throw damaged(this.path, `numbers have the unknown type ${element.type}`);
    return { type, littleEndian: this.littleEndian };
  }

  async bytesOf({ offset, length, packed }: Element): Promise<Buffer> {
    return packed ?? this.source.read(offset, length);
  }

  async nextBytes(): Promise<Buffer> {
    return this.bytesOf(await this.nextHeader());
  }

  async nextNumbers(): Promise<number[]> {
    const element = await this.nextHeader();
    return [...decodeNumbers(await this.bytesOf(element), this.encodingOf(element))];
  }

  private async nextHeader(): Promise<Element> {
    const element = await this.next();
    if (element.length <= MAX_HEADER_BYTES) return element;
    throw damaged(this.path, `the header of an array claims ${element.length} bytes`);
  }

  private require(end: number): void {
    if (end <= this.end) return;
    throw damaged(this.path, `an element claims ${end - this.end} more bytes than there are`);
  }
}
