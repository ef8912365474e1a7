// The values that a pickle may hold. Nothing in it is ever run: the NumPy functions that it names
// are matched against a fixed list, and their arguments only describe where an array lies.

import { InputError } from '../../../support/errors.ts';
import { quoted } from '../../../support/text/hints.ts';
import { damaged } from '../bytes.ts';
import { bytesOf, isNumberType, sizeOf, type Encoding, type StoredArray } from '../numbers.ts';

/** Bytes or text, located in the file. Only a short one is loaded. */
export interface PickledString {
  kind: 'string';
  extent: { store: 'plain' | 'utf8'; offset: number; length: number };
  text?: string;
}

export type Pickled =
  | number
  | null
  | PickledString
  | { kind: 'sequence'; items: Pickled[] }
  | { kind: 'dict'; entries: Map<string, Pickled> }
  | { kind: 'name'; name: string }
  | ({ kind: 'dtype' } & Encoding)
  | { kind: 'array'; array?: StoredArray };

type OfKind<Kind> = Extract<Pickled, { kind: Kind }>;

/** NumPy 2 renamed `core` to `_core`. */
const KNOWN_NAME =
  /^(?:numpy\.(?:_?core\.(?:multiarray\._reconstruct|numeric\._frombuffer)|ndarray|dtype)|_codecs\.encode)$/;

export function ofKind<Kind extends string>(
  value: Pickled | undefined,
  kind: Kind,
): OfKind<Kind> | undefined {
  return typeof value === 'object' && value?.kind === kind ? (value as OfKind<Kind>) : undefined;
}

export const textOf = (value?: Pickled): string | undefined => ofKind(value, 'string')?.text;
const itemsOf = (value?: Pickled): Pickled[] => ofKind(value, 'sequence')?.items ?? [];

export function notPlainData(path: string, what: string): InputError {
  return new InputError(
    `${path} is a pickle that uses ${what}. Only numeric arrays and plain containers are read, ` +
      'and nothing in it was run. Use the file as published, or save its arrays by themselves.',
  );
}

export function knownName(path: string, module?: string, member?: string): Pickled {
  const name = `${module}.${member}`;
  if (KNOWN_NAME.test(name)) return { kind: 'name', name };
  throw notPlainData(path, quoted(name));
}

function arrayOf(path: string, [lengths, dtype, data]: Pickled[], rowMajor: boolean): StoredArray {
  const shape = itemsOf(lengths).map((length) => (typeof length === 'number' ? length : NaN));
  const encoding = ofKind(dtype, 'dtype');
  const extent = ofKind(data, 'string')?.extent;
  if (!encoding || !extent || !shape.every((length) => Number.isInteger(length) && length >= 0)) {
    throw damaged(path, 'an array lacks its shape, its type or its values');
  }
  const { type, littleEndian } = encoding;
  const needed = sizeOf(shape) * bytesOf(type);
  // Stored as UTF-8 text, each byte takes one or two.
  const most = extent.store === 'utf8' ? 2 * needed : needed;
  if (!(extent.length >= needed && extent.length <= most)) {
    throw damaged(path, `an array of ${sizeOf(shape)} values has ${extent.length} bytes`);
  }
  return { shape, type, littleEndian, extent, rowMajor };
}

/** Stands in for the call that the opcode REDUCE asks for. */
export function describeCall(path: string, callee: Pickled, operands: Pickled): Pickled {
  const [first, ...others] = itemsOf(operands);
  switch (ofKind(callee, 'name')?.name.split('.').at(-1) ?? '') {
    case '_reconstruct':
      return { kind: 'array' };
    case '_frombuffer': {
      const [dtype, shape, order] = others;
      return { kind: 'array', array: arrayOf(path, [shape, dtype, first], textOf(order) === 'C') };
    }
    case 'dtype': {
      const type = textOf(first) ?? '';
      if (isNumberType(type)) return { kind: 'dtype', type, littleEndian: true };
      throw notPlainData(path, `an array of the type ${quoted(type)}`);
    }
    case 'encode':
      // Under protocol 2, Python 3 writes bytes as a call that encodes text as Latin-1.
      if (ofKind(first, 'string') && textOf(others[0]) === 'latin1') return first;
  }
  throw notPlainData(path, 'a call that builds no array');
}

/** Stands in for the `__setstate__` that the opcode BUILD asks for. */
export function applyState(path: string, target: Pickled, state: Pickled): void {
  const [dtype, array] = [ofKind(target, 'dtype'), ofKind(target, 'array')];
  // Each state starts with a version.
  const [, ...items] = itemsOf(state);
  if (dtype) dtype.littleEndian = textOf(items[0]) !== '>';
  else if (array) array.array = arrayOf(path, [items[0], items[1], items[3]], !items[2]);
  else throw notPlainData(path, 'an object');
}
