// Describes where a file stores an array of numbers, and decodes them to doubles.

import { InputError } from '../../support/errors.ts';

/** A gigabyte of doubles. A subject of DEAP has 13 million. */
const MAX_ARRAY_VALUES = 125_000_000;

/** NumPy's codes: float, signed or unsigned, then the size in bytes. */
export const NUMBER_READERS = {
  f8: (view, at, little) => view.getFloat64(at, little),
  f4: (view, at, little) => view.getFloat32(at, little),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
} satisfies Record<string, (view: DataView, at: number, littleEndian: boolean) => number>;

export type NumberType = keyof typeof NUMBER_READERS;

export interface Encoding {
  type: NumberType;
  littleEndian: boolean;
}

/** A zlib stream's place in its file, and the length that it claims to inflate to. */
export interface ZlibStream {
  start: number;
  length: number;
  inflatedLength: number;
}

/** A run of bytes that is loaded as one. */
export type Extent =
  | { store: 'plain'; offset: number; length: number }
  /**
   * UTF-8 text in which each character stands for one byte, as in Python 3's protocol 2 pickles.
   */
  | { store: 'utf8'; offset: number; length: number }
  | { store: 'zlib'; offset: number; length: number; stream: ZlibStream }
  | { store: 'hdf5'; name: string };

/** An array that has been located in its file, but not loaded. */
export interface StoredArray extends Encoding {
  shape: number[];
  extent: Extent;
  /** The last index runs fastest, as in C. Otherwise the first does, as in MATLAB. */
  rowMajor?: boolean;
}

/** Channels of a stored array. It is plain data, so that it can be hashed and sent to a worker. */
export interface StoredMatrix extends Encoding {
  extent: Extent;
  /** Bytes from the start of the extent to the first sample. */
  firstByte: number;
  samples: number;
  /** The strides count values, not bytes. */
  channelStride: number;
  sampleStride: number;
}

export function isNumberType(code: string): code is NumberType {
  return Object.hasOwn(NUMBER_READERS, code);
}

export function bytesOf(type: NumberType): number {
  return Number(type[1]);
}

export function sizeOf(shape: number[]): number {
  return shape.reduce((size, length) => size * length, 1);
}

export function checkArraySize(path: string, values: number): void {
  if (values <= MAX_ARRAY_VALUES) return;
  throw new InputError(
    `${path} claims an array of ${values} values, and the limit is ${MAX_ARRAY_VALUES}. ` +
      'Check that it is the right file, or split it.',
  );
}

/** The stride of each dimension, in values. */
export function stridesOf({ shape, rowMajor }: StoredArray): number[] {
  return shape.map((_, axis) => sizeOf(rowMajor ? shape.slice(axis + 1) : shape.slice(0, axis)));
}

/** Fills `values` from the byte `first` on, taking every `stride`th value. */
export function decodeInto(
  values: Float64Array,
  view: DataView,
  { type, littleEndian }: Encoding,
  { first, stride }: { first: number; stride: number },
): void {
  const step = stride * bytesOf(type);
  if (type === 'f8') {
    // A fast path: the large datasets hold doubles, and V8 cannot inline a reader that varies.
    for (let index = 0; index < values.length; index++) {
      values[index] = view.getFloat64(first + index * step, littleEndian);
    }
    return;
  }
  const get = NUMBER_READERS[type];
  for (let index = 0; index < values.length; index++) {
    values[index] = get(view, first + index * step, littleEndian);
  }
}

export function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function decodeNumbers(bytes: Buffer, encoding: Encoding): Float64Array {
  const values = new Float64Array(Math.floor(bytes.length / bytesOf(encoding.type)));
  decodeInto(values, viewOf(bytes), encoding, { first: 0, stride: 1 });
  return values;
}

/** A column-major array as channels. With channels in rows, further dimensions extend time. */
export function matrixOf(array: StoredArray, channelsIn: 'rows' | 'columns'): StoredMatrix {
  const { type, littleEndian, extent, shape } = array;
  const axes =
    channelsIn === 'rows'
      ? { samples: sizeOf(shape.slice(1)), channelStride: 1, sampleStride: shape[0] }
      : { samples: shape[0], channelStride: shape[0], sampleStride: 1 };
  return { type, littleEndian, extent, firstByte: 0, ...axes };
}
