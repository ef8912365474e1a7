// The variables of a MATLAB file of either version, and the limits on them. Large arrays are
// located, not loaded.

import type { StoredArray } from '../../arrays/numbers.ts';
import { InputError } from '../../../support/errors.ts';

/** Arrays up to this size are loaded as they are found. */
export const SMALL_ARRAY_VALUES = 256;
/** Longer text is not read. */
export const MAX_TEXT_LENGTH = 65_536;

export interface MatNumbers extends StoredArray {
  kind: 'numbers';
  /** Column by column, for a small array. */
  values?: Float64Array;
  /** The index of the first value that is not finite, if `findMissing` found one. */
  firstMissing?: number;
}

export type MatFields = Map<string, MatValue>;

export type MatValue =
  | MatNumbers
  | { kind: 'text'; shape: number[]; rows: string[] }
  | { kind: 'cell'; shape: number[]; items: MatValue[] }
  | { kind: 'struct'; shape: number[]; items: MatFields[] }
  | { kind: 'empty'; shape: number[] }
  /** Not wanted, or of a class that holds no signal: sparse, complex, an object, a function. */
  | { kind: 'unread'; shape: number[] };

export interface MatOptions {
  /** Chooses variables and fields by their names, outermost first. By default, all are read. */
  wanted?: (names: string[]) => boolean;
  /** Looks through every wanted array for values that are not finite. */
  findMissing?: boolean;
}

/** A character matrix, stored column by column and padded with spaces. */
export function textValue(shape: number[], codes: string | Float64Array): MatValue {
  const characters =
    typeof codes === 'string' ? codes : Array.from(codes, (code) => String.fromCharCode(code));
  const rows = Array.from({ length: shape[0] }, () => '');
  for (let index = 0; index < characters.length; index++) {
    rows[index % rows.length] += characters[index];
  }
  return { kind: 'text', shape, rows: rows.map((row) => row.replaceAll('\0', ' ').trim()) };
}

export function firstMissingOf(values: Float64Array): number | undefined {
  for (let index = 0; index < values.length; index++) {
    if (!Number.isFinite(values[index])) return index;
  }
  return undefined;
}

/** The fields of a struct, or of the first in an array of them. None for anything else. */
export function fieldsOf(value?: MatValue): MatFields {
  return (value?.kind === 'struct' && value.items[0]) || new Map();
}

export function cellsOf(value?: MatValue): MatValue[] {
  return value?.kind === 'cell' ? value.items : [];
}

/** The values of a small array. */
export function valuesOf(value?: MatValue): number[] {
  return value?.kind === 'numbers' ? [...(value.values ?? [])] : [];
}

export function scalarOf(value?: MatValue): number | undefined {
  const values = valuesOf(value);
  return values.length === 1 ? values[0] : undefined;
}

/** The rows of a character matrix, or the strings of a cell array. */
export function textsOf(value?: MatValue): string[] {
  if (value?.kind === 'text') return value.rows;
  return cellsOf(value).map((item) => (item.kind === 'text' ? item.rows[0] : ''));
}

/** A shape as messages show it. */
export function shapeText(shape: number[]): string {
  return shape.join('×');
}

export const MAX_DEPTH = 32;
const MAX_VARIABLES = 4096;
const MAX_ELEMENTS = 1_000_000;
/** EEG deflates by less than 10 times. The allowance is for small files of constant arrays. */
const MAX_INFLATION = 200;
const INFLATION_ALLOWANCE_BYTES = 256_000_000;

/** Counts what a file claims to hold, so that an excess is refused before it is read. */
export class Limits {
  private variables = 0;
  private elements = 0;
  private bytes = 0;

  constructor(
    readonly path: string,
    private readonly fileBytes: number,
  ) {}

  checkDepth(depth: number): void {
    if (depth > MAX_DEPTH) this.refuse(`nests cells and structs over ${MAX_DEPTH} deep`);
  }

  addVariable(): void {
    if (++this.variables > MAX_VARIABLES) this.refuse(`has over ${MAX_VARIABLES} variables`);
  }

  addElements(count: number): void {
    this.elements += count;
    if (this.elements > MAX_ELEMENTS) this.refuse(`has over ${MAX_ELEMENTS} cells and fields`);
  }

  addInflated(bytes: number): void {
    const limit = INFLATION_ALLOWANCE_BYTES + MAX_INFLATION * this.fileBytes;
    this.bytes += bytes;
    if (this.bytes <= limit) return;
    this.refuse(`would inflate to ${this.bytes} bytes, and the limit at its size is ${limit}`);
  }

  private refuse(problem: string): never {
    throw new InputError(
      `${this.path} ${problem}. Check that it is the right file, or save the EEG by itself.`,
    );
  }
}
