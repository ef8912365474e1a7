// MATLAB 7.3 files: HDF5 in which attributes give each node's class, and dimensions run backwards.

import type { Dataset, Group, Reference } from 'h5wasm/node';
import type { FileBytes } from '../../arrays/bytes.ts';
import { withHdf5, type Hdf5File, type Hdf5Node } from '../../arrays/hdf5.ts';
import {
  firstMissingOf,
  Limits,
  type MatFields,
  type MatNumbers,
  type MatOptions,
  type MatValue,
  MAX_TEXT_LENGTH,
  SMALL_ARRAY_VALUES,
  textValue,
} from './value.ts';
import {
  bytesOf,
  checkArraySize,
  decodeNumbers,
  isNumberType,
  sizeOf,
} from '../../arrays/numbers.ts';

const H5T = { integer: 0, float: 1, reference: 7 };
const NUMERIC_CLASS = /^(?:double|single|u?int\d+|logical)$/;
const UNREAD: MatValue = { kind: 'unread', shape: [1, 1] };

const isGroup = (node: Hdf5Node): node is Group => 'keys' in node;
const classOf = (node: Hdf5Node): string => String(node.attrs.MATLAB_class?.value ?? '');
const shapeOf = (node: Dataset): number[] => (node.shape ?? []).toReversed();

/** In an array of structs, each field is a list of references that has no class. */
function isFieldList(node?: Hdf5Node): node is Dataset {
  return !!node && !isGroup(node) && node.metadata.type === H5T.reference && classOf(node) === '';
}

class Version73Reader {
  constructor(
    private readonly file: Hdf5File,
    private readonly options: Required<MatOptions>,
    private readonly limits: Limits,
  ) {}

  variables(): MatFields {
    const names = this.file.root.keys().filter((name) => !name.startsWith('#'));
    names.forEach(() => this.limits.addVariable());
    return new Map(names.map((name) => [name, this.value(this.file.node(name), [name], 0)]));
  }

  private value(node: Hdf5Node | undefined, names: string[], depth: number): MatValue {
    if (!node) return UNREAD;
    this.limits.checkDepth(depth);
    const wanted = this.options.wanted(names);
    const kind = classOf(node);
    if (isGroup(node))
      return wanted && kind === 'struct' ? this.struct(node, names, depth) : UNREAD;
    // An empty array stores its dimensions in place of values.
    if ('MATLAB_empty' in node.attrs) return { kind: 'empty', shape: [0, 0] };
    const shape = shapeOf(node);
    if (!wanted || shape.length < 2 || sizeOf(shape) === 0) return { kind: 'unread', shape };
    if (kind === 'cell') return { kind, shape, items: this.referenced(node, names, depth) };
    if (kind !== 'char') return NUMERIC_CLASS.test(kind) ? this.numbers(node) : UNREAD;
    const codes = sizeOf(shape) <= MAX_TEXT_LENGTH ? this.numbers(node) : UNREAD;
    return codes.kind === 'numbers' ? textValue(shape, this.load(codes, node)) : codes;
  }

  private load(numbers: MatNumbers, node: Dataset): Float64Array {
    return numbers.values ?? decodeNumbers(this.file.bytes(node.path), numbers);
  }

  private numbers(node: Dataset): MatValue {
    const { type: family, signed, size } = node.metadata;
    const shape = shapeOf(node);
    const type = `${family === H5T.float ? 'f' : signed ? 'i' : 'u'}${size}`;
    if ((family !== H5T.float && family !== H5T.integer) || !isNumberType(type)) {
      return { kind: 'unread', shape };
    }
    const count = sizeOf(shape);
    checkArraySize(this.limits.path, count);
    this.limits.addInflated(count * bytesOf(type));
    const extent = { store: 'hdf5', name: node.path } as const;
    const numbers: MatNumbers = { kind: 'numbers', shape, type, littleEndian: true, extent };
    if (count <= SMALL_ARRAY_VALUES) numbers.values = this.load(numbers, node);
    if (this.options.findMissing) numbers.firstMissing = firstMissingOf(this.load(numbers, node));
    return numbers;
  }

  private referenced(list: Dataset, names: string[], depth: number): MatValue[] {
    this.limits.addElements(sizeOf(shapeOf(list)));
    if (!this.options.wanted(names)) return [];
    const references = list.value as Reference[];
    return references.map((reference) => this.value(this.file.follow(reference), names, depth + 1));
  }

  private struct(group: Group, names: string[], depth: number): MatValue {
    const keys = group.keys();
    this.limits.addElements(keys.length);
    const nodes = keys.map((key) => this.file.node(`${group.path}/${key}`));
    const shape = isFieldList(nodes[0]) ? shapeOf(nodes[0]) : [1, 1];
    const columns = nodes.map((node, at) =>
      isFieldList(node)
        ? this.referenced(node, [...names, keys[at]], depth)
        : [this.value(node, [...names, keys[at]], depth + 1)],
    );
    const items = Array.from(
      { length: sizeOf(shape) },
      (_, index) => new Map(keys.map((key, at) => [key, columns[at][index] ?? UNREAD])),
    );
    return { kind: 'struct', shape, items };
  }
}

export function readVersion73(file: FileBytes, options: Required<MatOptions>): Promise<MatFields> {
  const limits = new Limits(file.path, file.size);
  return withHdf5(file.path, (hdf5) => new Version73Reader(hdf5, options, limits).variables());
}
