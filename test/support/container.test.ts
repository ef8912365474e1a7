import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { decodeContainer, encodeContainer } from '../../host/support/container.ts';
import { InputError } from '../../host/support/errors.ts';
import { writeFileAtomically } from '../../host/support/output.ts';
import { scratchFolder } from '../helpers/scratch.ts';

const folder = scratchFolder();
const decode = (file, kind = 'model') => decodeContainer(kind, file, 'a.model', z.any());
const sample = encodeContainer('model', { name: 'µ', rows: Int16Array.of(1, -2, 3) });
const sealed = (body) => Buffer.concat([body, createHash('sha256').update(body).digest()]);

test('text, numbers and every kind of array come back as they were', () => {
  const array = fc.oneof(
    fc.uint8Array(),
    fc.int8Array(),
    fc.int16Array(),
    fc.int32Array(),
    fc.float32Array(),
    fc.float64Array(),
  );
  fc.assert(
    fc.property(
      fc.record({ text: fc.string({ unit: 'grapheme' }), arrays: fc.array(array) }),
      (content) => {
        expect(decode(encodeContainer('model', content))).toEqual(content);
      },
    ),
  );
});

test('any flipped bit and any cut is refused', () => {
  for (let at = 0; at < sample.length; at++) {
    const flipped = Buffer.from(sample);
    flipped[at] ^= 1 << (at % 8);
    for (const file of [flipped, sample.subarray(0, at)])
      expect(() => decode(file)).toThrow(/a\.model is damaged/);
  }
});

test('a newer version, another kind and absurd nesting each get a message', () => {
  const newer = Buffer.from(sample.subarray(0, -32));
  newer.writeUInt32LE(2, 4);
  expect(() => decode(sealed(newer))).toThrow(/version 2 model.*Update eegforge/);
  expect(() => decode(sample, 'bundle')).toThrow(/is a model, not an eegforge bundle/);
  const nested = Buffer.concat([
    sample.subarray(0, 12),
    Buffer.from('['.repeat(1e5) + ']'.repeat(1e5)),
  ]);
  nested.writeUInt32LE(2e5, 8);
  expect(() => decode(sealed(nested))).toThrow(InputError);
});

test('a write that fails partway leaves the earlier file, and nothing else', async () => {
  const path = join(folder, 'kept.csv');
  writeFileSync(path, 'earlier');
  function* failing() {
    yield 'later';
    throw new InputError('bad cell');
  }
  await expect(writeFileAtomically(path, failing())).rejects.toThrow('bad cell');
  expect([readFileSync(path, 'utf8'), readdirSync(folder)]).toEqual(['earlier', ['kept.csv']]);
});
