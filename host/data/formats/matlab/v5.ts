// Level 5 MAT-files: MATLAB's -v6 and -v7, and SciPy's savemat.

import { damaged, InflatedBytes, type FileBytes } from '../../arrays/bytes.ts';
import {
  firstMissingOf,
  Limits,
  type MatFields,
  type MatNumbers,
  type MatOptions,
  type MatValue,
  MAX_DEPTH,
  MAX_TEXT_LENGTH,
  SMALL_ARRAY_VALUES,
  textValue,
} from './value.ts';
import {
  bytesOf,
  checkArraySize,
  decodeNumbers,
  sizeOf,
  type Extent,
  type ZlibStream,
} from '../../arrays/numbers.ts';
import { Elements, MI_COMPRESSED, MI_UTF8, TAG_BYTES } from './v5-elements.ts';

export const HEADER_BYTES = 128;
const CLASS = { cell: 1, struct: 2, char: 4, double: 6, uint64: 15, opaque: 17 };
const COMPLEX_FLAG = 0x800;

interface Context extends Required<MatOptions> {
  limits: Limits;
  /** Present if the variable is compressed. */
  stream?: ZlibStream;
}

interface ArrayHeader {
  flags: number;
  shape: number[];
  name: string;
}

/** The names that lead to a value, and how many cells and structs enclose it. */
interface Place {
  names: string[];
  depth: number;
}

const nameOf = (bytes: Buffer): string => bytes.toString('latin1').split('\0', 1)[0];

async function readArrayHeader(parts: Elements): Promise<ArrayHeader> {
  if (parts.done) return { flags: CLASS.double, shape: [0, 0], name: '' };
  const [flags] = await parts.nextNumbers();
  // Strings, tables and other objects have no dimensions here.
  const shape = (flags & 0xff) === CLASS.opaque ? [1, 1] : await parts.nextNumbers();
  const valid = shape.every((length) => Number.isInteger(length) && length >= 0);
  if (!valid || shape.length < 2 || shape.length > MAX_DEPTH) {
    throw damaged(parts.path, 'an array has no valid shape');
  }
  return { flags, shape, name: nameOf(await parts.nextBytes()) };
}

async function readNumbers(parts: Elements, shape: number[], context: Context): Promise<MatValue> {
  const count = sizeOf(shape);
  const element = await parts.next();
  // MATLAB stores whole numbers in the narrowest type that holds them, whatever their class.
  const encoding = parts.encodingOf(element);
  const { offset, length } = element;
  if (length !== count * bytesOf(encoding.type)) {
    throw damaged(parts.path, `an array of ${count} values has ${length} bytes`);
  }
  checkArraySize(parts.path, count);
  const { stream, findMissing } = context;
  const extent: Extent = stream
    ? { store: 'zlib', offset, length, stream }
    : { store: 'plain', offset, length };
  const numbers: MatNumbers = { kind: 'numbers', shape, ...encoding, extent };
  if (count > SMALL_ARRAY_VALUES && !findMissing) return numbers;
  const values = decodeNumbers(await parts.bytesOf(element), encoding);
  if (count <= SMALL_ARRAY_VALUES) numbers.values = values;
  return { ...numbers, firstMissing: firstMissingOf(values) };
}

async function readText(parts: Elements, shape: number[]): Promise<MatValue> {
  const element = await parts.next();
  if (Math.max(sizeOf(shape), element.length) > MAX_TEXT_LENGTH) return { kind: 'unread', shape };
  const bytes = await parts.bytesOf(element);
  if (element.type === MI_UTF8) return textValue(shape, bytes.toString());
  return textValue(shape, decodeNumbers(bytes, parts.encodingOf(element)));
}

async function readFieldNames(parts: Elements): Promise<string[]> {
  const [width] = await parts.nextNumbers();
  const bytes = await parts.nextBytes();
  if (bytes.length === 0) return [];
  if (!(width >= 1) || bytes.length % width !== 0) {
    throw damaged(parts.path, 'a struct has no valid field names');
  }
  return Array.from({ length: bytes.length / width }, (_, index) =>
    nameOf(bytes.subarray(index * width, (index + 1) * width)),
  );
}

async function readValue(
  parts: Elements,
  { flags, shape }: ArrayHeader,
  { names, depth }: Place,
  context: Context,
): Promise<MatValue> {
  const [kind, count] = [flags & 0xff, sizeOf(shape)];
  if (count === 0) return { kind: 'empty', shape };
  if (!context.wanted(names) || flags & COMPLEX_FLAG) return { kind: 'unread', shape };
  if (kind >= CLASS.double && kind <= CLASS.uint64) return readNumbers(parts, shape, context);
  if (kind === CLASS.char) return readText(parts, shape);
  if (kind !== CLASS.cell && kind !== CLASS.struct) return { kind: 'unread', shape };

  context.limits.checkDepth(depth + 1);
  const readMember = async (path: string[]): Promise<MatValue> => {
    const member = parts.inside(await parts.next());
    const header = await readArrayHeader(member);
    return readValue(member, header, { names: path, depth: depth + 1 }, context);
  };
  if (kind === CLASS.cell) {
    context.limits.addElements(count);
    const items: MatValue[] = [];
    while (items.length < count) items.push(await readMember(names));
    return { kind: 'cell', shape, items };
  }
  const fieldNames = await readFieldNames(parts);
  context.limits.addElements(count * Math.max(fieldNames.length, 1));
  const items: MatFields[] = [];
  while (items.length < count) {
    const fields: MatFields = new Map();
    for (const name of fieldNames) fields.set(name, await readMember([...names, name]));
    items.push(fields);
  }
  return { kind: 'struct', shape, items };
}

async function readVariable(parts: Elements, context: Context): Promise<[string, MatValue]> {
  const header = await readArrayHeader(parts);
  const names = [header.name];
  if (context.stream && context.wanted(names)) {
    context.limits.addInflated(context.stream.inflatedLength);
  }
  return [header.name, await readValue(parts, header, { names, depth: 0 }, context)];
}

async function readCompressed(
  file: FileBytes,
  littleEndian: boolean,
  { offset: start, length }: { offset: number; length: number },
  context: Context,
): Promise<[string, MatValue]> {
  const source = new InflatedBytes(file, start, length);
  try {
    const elements = new Elements(file.path, source, littleEndian, 0, Infinity);
    const matrix = await elements.next();
    const stream = { start, length, inflatedLength: TAG_BYTES + matrix.length };
    const [name, value] = await readVariable(elements.inside(matrix), { ...context, stream });
    // A large top-level array is not inflated here; its checksum is checked when it is loaded.
    const deferred = value.kind === 'numbers' ? !value.values : /unread|empty/.test(value.kind);
    if (!deferred) await source.finish(stream.inflatedLength);
    return [name, value];
  } finally {
    source.close();
  }
}

export async function readVersion5(
  file: FileBytes,
  littleEndian: boolean,
  options: Required<MatOptions>,
): Promise<MatFields> {
  const context: Context = { ...options, limits: new Limits(file.path, file.size) };
  const elements = new Elements(file.path, file, littleEndian, HEADER_BYTES, file.size);
  const variables: MatFields = new Map();
  while (!elements.done) {
    context.limits.addVariable();
    const element = await elements.next();
    const [name, value] =
      element.type === MI_COMPRESSED
        ? await readCompressed(file, littleEndian, element, context)
        : await readVariable(elements.inside(element), context);
    // The unnamed variable holds MATLAB's internal data for objects.
    if (name !== '') variables.set(name, value);
  }
  return variables;
}
