// Float arrays in WebAssembly memory, and their matrix multiplication (C += A B) with SIMD, which
// JavaScript lacks. Training a network spends nearly all of its time here.

import {
  advance,
  assembled,
  constant,
  get,
  inSteps,
  PAGE_BYTES,
  plus,
  repeat,
  set,
  times,
} from '../../../support/wat.ts';
import { InputError } from '../../../support/errors.ts';

/** Addresses and strides are in bytes. The rows of B and C are contiguous. */
type MultiplyKernel = (
  rows: number,
  columns: number,
  inner: number,
  a: number,
  aRowStride: number,
  aColumnStride: number,
  b: number,
  bRowStride: number,
  c: number,
  cRowStride: number,
) => void;

const SCALAR = { type: 'f32', math: 'f32', broadcast: 'f32.load', lanes: 1 };
const VECTOR = { type: 'v128', math: 'f32x4', broadcast: 'v128.load32_splat', lanes: 4 };
type Register = typeof SCALAR;

/** Updates `height` rows by `width` registers of C, held in registers along the inner dimension. */
function tile(height: number, width: number, { type, math, broadcast }: Register): string {
  const sum = (row: number, part: number): string => `${type}Sum${row}_${part}`;
  const eachSum = (line: (sum: string, place: string) => string): string =>
    repeat(height, (row) =>
      repeat(width, (part) => {
        const address = plus(get('cTile'), times(get('cRowStride'), constant(row)));
        return line(sum(row, part), `offset=${16 * part} ${address}`);
      }),
    );
  const addProducts = (row: number): string => `
    ${set(`${type}A`, `(${broadcast} ${plus(get('aNext'), times(get('aRowStride'), constant(row)))})`)}
    ${repeat(width, (part) => {
      const product = `(${math}.mul ${get(`${type}A`)} ${get(`${type}B${part}`)})`;
      return set(sum(row, part), `(${math}.add ${get(sum(row, part))} ${product})`);
    })}`;
  const columnOffset = times(get('column'), constant(4));
  return `
    ${set('aNext', plus(get('a'), times(get('row'), get('aRowStride'))))}
    ${set('bNext', plus(get('b'), columnOffset))}
    ${set('cTile', plus(plus(get('c'), columnOffset), times(get('row'), get('cRowStride'))))}
    ${eachSum((sum, place) => set(sum, `(${type}.load ${place})`))}
    ${set('left', get('inner'))}
    (loop $products
      ${repeat(width, (part) => set(`${type}B${part}`, `(${type}.load offset=${16 * part} ${get('bNext')})`))}
      ${repeat(height, addProducts)}
      ${advance('aNext', get('aColumnStride'))}
      ${advance('bNext', get('bRowStride'))}
      ${advance('left', constant(-1))}
      (br_if $products ${get('left')}))
    ${eachSum((sum, place) => `(${type}.store ${place} ${get(sum)})`)}`;
}

/** Four rows of two vectors, with their operands, are what x86-64's 16 registers can hold. */
const TILE_HEIGHT = 4;
const TILE_WIDTH = 2;

function columnsOf(width: number, register: Register): string {
  const rowsOf = (height: number): string =>
    inSteps('row', height, 'rows', tile(height, width, register));
  const panel = `${set('row', constant(0))} ${rowsOf(TILE_HEIGHT)} ${rowsOf(1)}`;
  return inSteps('column', width * register.lanes, 'columns', panel);
}

function localsOf({ type }: Register): string {
  return `(local $${type}A ${type}) ${repeat(
    TILE_WIDTH,
    (part) => `(local $${type}B${part} ${type})
      ${repeat(TILE_HEIGHT, (row) => `(local $${type}Sum${row}_${part} ${type})`)}`,
  )}`;
}

function multiplyText(): string {
  return `
    (func (export "multiply")
      (param $rows i32) (param $columns i32) (param $inner i32)
      (param $a i32) (param $aRowStride i32) (param $aColumnStride i32)
      (param $b i32) (param $bRowStride i32)
      (param $c i32) (param $cRowStride i32)
      (local $row i32) (local $column i32) (local $left i32)
      (local $aNext i32) (local $bNext i32) (local $cTile i32)
      ${localsOf(VECTOR)}
      ${localsOf(SCALAR)}
      (br_if 0 (i32.eqz ${get('inner')}))
      ${columnsOf(TILE_WIDTH, VECTOR)}
      ${columnsOf(1, VECTOR)}
      ${columnsOf(1, SCALAR)})`;
}

/** Every sum is taken in order, with no fused step, so all machines give the same bits. */
const kernelOn = assembled<{ multiply: MultiplyKernel }>(multiplyText);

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
    this.kernel = kernelOn(memory).multiply;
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
