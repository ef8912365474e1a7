// Float arrays in WebAssembly memory, where the SIMD kernel can multiply them.

import { PAGE_BYTES } from '../../../support/wat.ts';
import { InputError } from '../../../support/errors.ts';
import { multiplyKernel, type MultiplyKernel } from './multiply-kernel.ts';

const FLOAT_BYTES = Float32Array.BYTES_PER_ELEMENT;
const LARGEST_BYTES = 2 ** 30;

/** A matrix within an array of a workspace. `start` and `stride`, between rows, count floats. */
export interface Matrix {
  values: Float32Array;
  start: number;
  stride: number;
}

export function matrix(values: Float32Array, stride: number, start = 0): Matrix {
  return { values, start, stride };
}

interface Product {
  rows: number;
  columns: number;
  inner: number;
  /** `a` is stored transposed, as inner x rows. */
  transposeA?: boolean;
}

/** Allocates arrays of the given lengths in one memory. */
export class Workspace {
  readonly arrays: Float32Array[];
  private readonly kernel: MultiplyKernel;

  constructor(lengths: number[]) {
    const padded = lengths.map((length) => Math.ceil(length / 16) * 16 * FLOAT_BYTES);
    const bytes = padded.reduce((sum, size) => sum + size, 0);
    if (bytes > LARGEST_BYTES) {
      throw new InputError(
        `The network needs ${Math.ceil(bytes / 2 ** 20)} MiB of working memory, and the limit is ${LARGEST_BYTES / 2 ** 20}. Lower batchSize, or make the network narrower.`,
      );
    }
    const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
    this.kernel = multiplyKernel(memory);
    let end = 0;
    this.arrays = lengths.map((length, index) => {
      end += padded[index];
      return new Float32Array(memory.buffer, end - padded[index], length);
    });
  }

  /** c (rows x columns) += a (rows x inner) times b (inner x columns). */
  addProduct(c: Matrix, a: Matrix, b: Matrix, { rows, columns, inner, transposeA }: Product): void {
    const [aRow, aColumn] = transposeA ? [FLOAT_BYTES, pitch(a)] : [pitch(a), FLOAT_BYTES];
    const [aAt, bAt, cAt] = [address(a), address(b), address(c)];
    this.kernel(rows, columns, inner, aAt, aRow, aColumn, bAt, pitch(b), cAt, pitch(c));
  }
}

function address({ values, start }: Matrix): number {
  return values.byteOffset + start * FLOAT_BYTES;
}

function pitch({ stride }: Matrix): number {
  return stride * FLOAT_BYTES;
}
