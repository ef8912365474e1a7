// The file format of models, bundles and vectors: JSON, the arrays that it refers to, and a hash of both.
// docs/internals/file-formats.md gives the bytes.

import { createHash } from 'node:crypto';
import { constants, open } from 'node:fs/promises';
import type { z } from 'zod';
import { InputError } from './errors.ts';
import { readFileWithin, refuseLfsPointer } from './files.ts';
import { writeFileAtomically } from './output.ts';

const FORMATS = {
  model: { magic: 'EFMD', version: 1, noun: 'model', madeBy: 'eegforge train' },
  bundle: { magic: 'EFBN', version: 1, noun: 'bundle', madeBy: 'eegforge build' },
  vectors: { magic: 'EFVC', version: 1, noun: 'file of vectors', madeBy: 'eegforge vectors' },
};

type ContainerKind = keyof typeof FORMATS;

const ARRAYS = {
  u8: Uint8Array,
  i8: Int8Array,
  i16: Int16Array,
  i32: Int32Array,
  f32: Float32Array,
  f64: Float64Array,
};
const HEADER_BYTES = 12;
const HASH_BYTES = 32;
const MAX_BYTES = 2 ** 30;

interface ArrayReference {
  $array: keyof typeof ARRAYS;
  offset: number;
  bytes: number;
}

function sha256(bytes: Uint8Array): Buffer {
  return createHash('sha256').update(bytes).digest();
}

export function encodeContainer(kind: ContainerKind, content: object): Buffer {
  const arrays: Uint8Array[] = [];
  let offset = 0;
  function moveArrayOut(this: Record<string, unknown>, key: string, value: unknown): unknown {
    // `value` has already been through a Buffer's toJSON; `this[key]` is the original.
    const array = this[key];
    if (!ArrayBuffer.isView(array)) return value;
    const [[type]] = Object.entries(ARRAYS).filter(([, Type]) => array instanceof Type);
    arrays.push(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
    offset += array.byteLength;
    return { $array: type, offset: offset - array.byteLength, bytes: array.byteLength };
  }
  const json = JSON.stringify(content, moveArrayOut);
  const header = Buffer.alloc(HEADER_BYTES);
  header.write(FORMATS[kind].magic);
  header.writeUInt32LE(FORMATS[kind].version, 4);
  header.writeUInt32LE(Buffer.byteLength(json), 8);
  const body = Buffer.concat([header, Buffer.from(json), ...arrays]);
  return Buffer.concat([body, sha256(body)]);
}

function kindOf(start: Buffer): ContainerKind | undefined {
  return (Object.keys(FORMATS) as ContainerKind[]).find(
    (kind) => FORMATS[kind].magic === start.toString('latin1', 0, 4),
  );
}

export function damaged(kind: ContainerKind, source: string, cause: string): InputError {
  return new InputError(
    `${source} is damaged: ${cause}. Copy it again, or make it anew with \`${FORMATS[kind].madeBy}\`.`,
  );
}

export function decodeContainer<Content>(
  kind: ContainerKind,
  file: Buffer,
  source: string,
  schema: z.ZodType<Content>,
): Content {
  const { version, noun, madeBy } = FORMATS[kind];
  const found = kindOf(file);
  if (found !== kind) {
    const wanted = `not an eegforge ${noun}`;
    refuseLfsPointer(file, source);
    throw new InputError(
      found
        ? `${source} is a ${FORMATS[found].noun}, ${wanted}. Check the order of the arguments, or make one with \`${madeBy}\`.`
        : `${source} is damaged, or ${wanted}. Make one with \`${madeBy}\`.`,
    );
  }
  const body = file.subarray(0, Math.max(file.length - HASH_BYTES, 0));
  if (body.length < HEADER_BYTES || !sha256(body).equals(file.subarray(body.length))) {
    throw damaged(kind, source, 'its checksum does not match, so it was changed or cut short');
  }
  if (body.readUInt32LE(4) > version) {
    throw new InputError(
      `${source} is a version ${body.readUInt32LE(4)} ${noun}, and this eegforge reads up to ${version}. Update eegforge.`,
    );
  }
  const jsonEnd = HEADER_BYTES + body.readUInt32LE(8);
  const arrays = body.subarray(jsonEnd);
  const restoreArray = (_key: string, value: ArrayReference | null): unknown => {
    if (!value?.$array) return value;
    const end = value.offset + value.bytes;
    if (end > arrays.length) throw new RangeError();
    return new ARRAYS[value.$array](new Uint8Array(arrays.subarray(value.offset, end)).buffer);
  };
  let content: unknown;
  try {
    content = JSON.parse(body.toString('utf8', HEADER_BYTES, jsonEnd), restoreArray);
  } catch {
    throw damaged(kind, source, 'its contents cannot be read');
  }
  const result = schema.safeParse(content);
  if (result.success) return result.data;
  throw new InputError(
    `${source} holds something that this eegforge does not know, at ${result.error.issues[0].path.join('.') || 'the top level'}. ` +
      `Update eegforge, or make it anew with \`${madeBy}\`.`,
  );
}

export async function readContainer<Content>(
  kind: ContainerKind,
  path: string,
  schema: z.ZodType<Content>,
): Promise<Content> {
  return decodeContainer(kind, await readFileWithin(path, MAX_BYTES), path, schema);
}

export async function writeContainer(
  kind: ContainerKind,
  path: string,
  content: object,
): Promise<void> {
  await writeFileAtomically(path, encodeContainer(kind, content));
}

/** The kind that a file's magic number names. Undefined for other or unreadable files. */
export async function containerKind(path: string): Promise<ContainerKind | undefined> {
  const file = await open(path, constants.O_RDONLY | constants.O_NONBLOCK).catch(() => undefined);
  const start = await file?.read(Buffer.alloc(4), 0, 4, 0).catch(() => undefined);
  await file?.close();
  return start && kindOf(start.buffer);
}
