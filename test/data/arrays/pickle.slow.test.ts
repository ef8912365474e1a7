import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readPickledArrays } from '../../../host/data/arrays/pickle/read.ts';
import { SegmentReader } from '../../../host/data/datasets/segments.ts';
import { InputError } from '../../../host/support/errors.ts';
import { damagedCopies } from '../../helpers/damage.ts';
import { python } from '../../helpers/python.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { opened } from '../datasets/support.ts';

const folder = scratchFolder();
python(fileURLToPath(new URL('pickle-files.py', import.meta.url)), folder);
const pathOf = (name: string) => join(folder, `${name}.dat`);

function written(bytes: Buffer) {
  writeFileSync(pathOf('changed'), bytes);
  return pathOf('changed');
}

test.each([
  ...[1, 2, 3, 4, 5].map((protocol) => `protocol${protocol}`),
  ...['fortran', 'fortran5', 'big-endian', 'single', 'extras'],
])('%s gives its samples and ratings', async (name) => {
  const { trials, warnings } = await opened(pathOf(name));
  expect(trials[1]).toMatchObject({ valence: 5, arousal: 6, dominance: 7 });
  const [samples] = (await new SegmentReader().readRuns(trials[1], ['O2'], 128))[0].microvolts;
  expect([...samples]).toEqual(Array.from({ length: 16 }, (_, n) => 131_384 + n));
  expect(warnings).toEqual([expect.stringMatching(/trials of 3.125 s.*first 3 s/)]);
});

test('trials of 60 s keep their first 3 s', async () => {
  const { trials, baselines } = await opened(pathOf('trimmed'));
  expect(await new SegmentReader().seconds(trials[0])).toBe(60);
  expect(baselines).toEqual([]);
});

test('a rating off the scale skips its trial', async () => {
  expect((await opened(pathOf('unrated'))).skipped).toEqual([
    { subject: 'unrated', trial: '2', reason: 'valence of 0, outside 1 to 9' },
  ]);
});

test.each([1, 2, 4, 5])('a call under protocol %i is refused, and not made', async (protocol) => {
  await expect(opened(pathOf(`call${protocol}`))).rejects.toThrow(/uses "\w+\.mkdir"/);
  expect(existsSync(join(folder, 'ran'))).toBe(false);
});

test.each([
  ['protocol0', /in text form/],
  ['objects', /an array of the type "O8"/],
  ['lists', /over 100000 opcodes/],
  ['other', /not one of DEAP's/],
  ['tiny2', /no usable trial: .*no signal after its baseline/],
])('refuses %s', async (name, message) => {
  await expect(opened(pathOf(name))).rejects.toThrow(message);
});

test('refuses deep nesting, and lengths that the file does not have', async () => {
  const refusal = (text: string) => expect(opened(written(Buffer.from(text, 'latin1')))).rejects;
  await refusal(`\x80\x02]${'\x85'.repeat(200_000)}.`).toThrow(/over 100000 opcodes/);
  await refusal('\x80\x02}T\xff\xff\xff\x7fabc').toThrow(/needs at least 2147483655/);
  const clean = readFileSync(pathOf('protocol3'), 'latin1');
  await refusal(clean.replace('M\x90\x01', 'M\x90\x02')).toThrow(/52480 values has 256000 bytes/);
});

test.each(['tiny2', 'tiny5'])(
  'damage to %s gives arrays within it, or an InputError',
  async (name) => {
    const property = fc.asyncProperty(damagedCopies(readFileSync(pathOf(name))), async (bytes) => {
      const arrays = await readPickledArrays(written(bytes)).catch((error) => error);
      if (arrays instanceof Error) return void expect(arrays).toBeInstanceOf(InputError);
      for (const { extent } of arrays.values()) {
        expect(extent.offset + extent.length).toBeLessThanOrEqual(bytes.length);
      }
    });
    await fc.assert(property, { numRuns: 300 });
  },
);
