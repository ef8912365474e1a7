import { copyFileSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { packagePath } from '../../../codegen/package-root.ts';
import { isDataset } from '../../../host/data/open-dataset.ts';
import { SegmentReader } from '../../../host/data/datasets/segments.ts';
import { InputError } from '../../../host/support/errors.ts';
import { damagedCopies } from '../../helpers/damage.ts';
import { python } from '../../helpers/python.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { opened, writeTree } from '../datasets/support.ts';

const scratch = scratchFolder();
const at = (...parts: string[]) => join(scratch, ...parts);
vi.stubEnv('EEGFORGE_CACHE', at('cache'));
// Nothing is remembered of a file that has only just been written.
vi.setSystemTime(Date.now() + 3_600_000);

const EMOTIV = { 0: 'AF3', 4: 'T7', 13: 'AF4' };
const DEAP = { rate: 128, names: { 0: 'Fp1', 16: 'Fp2', 23: 'Cz', 31: 'O2' } };
const LAYOUTS = {
  deap: { ...DEAP, options: 'deap --subjects 2 --trials 2' },
  'deap-matlab': { ...DEAP, options: 'deap-matlab --subjects 1 --trials 2' },
  seed: {
    rate: 200,
    names: { 0: 'Fp1', 27: 'Cz', 59: 'Oz', 61: 'CB2' },
    options: 'seed --subjects 2 --sessions 2 --length 0.002',
  },
  dreamer: { rate: 128, names: EMOTIV, options: 'dreamer --subjects 3 --trials 4 --length 0.1' },
  amigos: { rate: 128, names: EMOTIV, options: 'amigos --subjects 2 --trials 5 --length 0.01' },
  plain: {
    rate: 128,
    names: EMOTIV,
    options: 'dreamer --subjects 1 --trials 2 --length 0.001 --uncompressed',
  },
};
for (const [name, { options }] of Object.entries(LAYOUTS)) {
  python(packagePath('bench', 'write_layout.py'), ...options.split(' '), at(name));
}

function copyOf(name: string, to: string) {
  cpSync(at(name), at(to), { recursive: true });
  return at(to);
}

test.each(Object.entries(LAYOUTS))('%s gives what was written', async (name, { rate, names }) => {
  const expected = JSON.parse(readFileSync(at(name, 'expected.json'), 'utf8'));
  const { trials, baselines, synthetic } = await opened(at(name));
  expect(synthetic).toBe(true);
  expect(trials).toHaveLength(expected.length);
  const reader = new SegmentReader();
  const channels = await reader.channelNames(trials[0]);
  expect({ ...channels }).toMatchObject(names);
  const sumsOf = async (segment) =>
    (await reader.readRuns(segment, channels, rate))[0].microvolts.map((x) =>
      x.reduce((a, b) => a + b),
    );
  const near = (sums: number[]) => sums.map((sum) => expect.closeTo(sum, 4));

  for (const [index, { seconds, sums, restSums, ...facts }] of expected.entries()) {
    expect(trials[index]).toMatchObject(facts);
    expect(await reader.seconds(trials[index])).toBe(seconds);
    expect(await sumsOf(trials[index])).toEqual(near(sums));
    const rest = baselines.find(
      (one) => one.subject === facts.subject && one.trial === facts.trial,
    );
    expect(rest ? await sumsOf(rest) : null).toEqual(restSums && near(restSums));
  }
  const prints = await Promise.all([...trials, ...baselines].map((one) => reader.fingerprint(one)));
  expect(new Set(prints).size).toBe(prints.length);
});

test("SEED's tenth clip has the tenth label", async () => {
  const { trials, warnings } = await opened(at('seed', '1_20131027.mat'));
  const signs = trials.map(({ label }) => ({ positive: '+', neutral: '0', negative: '-' })[label]);
  expect(signs.join('')).toBe('+0--0+-0++0-0+-');
  expect(trials[9]).toMatchObject({ subject: '1', session: '20131027', trial: '20131027-10' });
  expect(warnings).toEqual([]);
});

test("AMIGOS's NaN and empty trials are listed", async () => {
  const { skipped, warnings } = await opened(at('amigos'));
  expect(skipped).toEqual([
    { subject: 'P02', trial: '2', reason: 'NaN in its EEG' },
    { subject: 'P02', trial: '3', reason: 'no signal' },
    { subject: 'P02', trial: '4', reason: 'no valence' },
  ]);
  expect(warnings).toEqual([expect.stringMatching(/skipped 3 of 10 trials: P02 2 \(NaN/)]);
});

test('DREAMER has its own scale, under any name', async () => {
  copyFileSync(at('plain', 'DREAMER.mat'), at('renamed.bin'));
  expect(await isDataset(at('renamed.bin'))).toBe(true);
  expect(await opened(at('renamed.bin'), { ratingScale: { min: 1, max: 9 } })).toMatchObject({
    layout: 'DREAMER',
    ratingScale: { min: 1, max: 5 },
    warnings: [expect.stringMatching(/--rating-scale was not used/)],
  });
  expect(await isDataset(at('seed', 'label.mat'))).toBe(false);
});

test('the list of trials is cached until its file changes', async () => {
  const file = join(copyOf('dreamer', 'surveyed'), 'DREAMER.mat');
  rmSync(at('cache'), { recursive: true, force: true });
  const first = await opened(file);
  expect(await opened(file)).toEqual(first);

  const entry = at('cache', readdirSync(at('cache'))[0], 'result.json');
  writeFileSync(entry, JSON.stringify(JSON.parse(readFileSync(entry, 'utf8')).slice(0, 1)));
  expect((await opened(file)).trials).toHaveLength(1);
  writeFileSync(file, readFileSync(file));
  expect(await opened(file)).toEqual(first);

  for (const name of readdirSync(at('cache'))) writeFileSync(at('cache', name, 'result.json'), '[');
  expect(await opened(file)).toEqual(first);
});

test("of DEAP's two forms the pickles are read, and litter is passed over", async () => {
  copyOf('deap-matlab', 'both/data_preprocessed_matlab');
  writeTree(copyOf('deap', 'both/data_preprocessed_python'), { '._s01.dat': 'x' });
  const { trials, warnings } = await opened(at('both'));
  expect(trials.map(({ file }) => file.slice(-7))).toEqual([
    's01.dat',
    's01.dat',
    's02.dat',
    's02.dat',
  ]);
  expect(warnings).toEqual([expect.stringMatching(/s01.mat is taken to be a copy of .*s01.dat/)]);

  copyOf('amigos', 'both/amigos');
  await expect(opened(at('both'))).rejects.toThrow(/holds DEAP .* and AMIGOS/);
});

test('a fingerprint follows the bytes, not the path', async () => {
  const printOf = async (path: string) =>
    new SegmentReader().fingerprint((await opened(path)).trials[0]);
  const file = join(copyOf('deap', 'moved'), 's01.dat');
  expect(await printOf(file)).toBe(await printOf(at('deap')));
  writeFileSync(file, readFileSync(file).fill(0, 5000, 5008));
  expect(await printOf(file)).not.toBe(await printOf(at('deap')));
});

test.each([
  ['deap', 's02.dat'],
  ['deap-matlab', 's01.mat'],
  ['seed', '2_20131030.mat'],
  ['dreamer', 'DREAMER.mat'],
])('%s is refused with %s cut short', async (name, file) => {
  const cut = writeTree(copyOf(name, `cut-${name}`), {
    [file]: readFileSync(at(name, file)).subarray(0, -999),
  });
  await expect(opened(cut)).rejects.toThrow(`${file} is damaged or cut short`);
  expect(await isDataset(join(cut, file))).toBe(true);
});

test('a failed download, or SEED without its labels, is refused', async () => {
  const folder = writeTree(copyOf('seed', 'partial'), { '3_20140603.mat': '<html>Sign in' });
  await expect(opened(folder)).rejects.toThrow(/3_20140603.mat is a web page/);
  writeTree(folder, { '3_20140603.mat': Buffer.alloc(999) });
  await expect(opened(folder)).rejects.toThrow(/3_20140603.mat lacks the variables of SEED/);
  for (const name of ['3_20140603.mat', 'label.mat']) rmSync(join(folder, name));
  await expect(opened(folder)).rejects.toThrow(/label.mat does not exist/);
});

test('damage to DREAMER gives trials that can be read, or an InputError', async () => {
  const copies = damagedCopies(readFileSync(at('plain', 'DREAMER.mat')));
  const readAll = async () => {
    const { trials, baselines } = await opened(at('damaged.mat'));
    for (const segment of [...trials, ...baselines]) await new SegmentReader().seconds(segment);
  };
  const property = fc.asyncProperty(copies, async (bytes) => {
    writeFileSync(at('damaged.mat'), bytes);
    await readAll().catch((error) => expect(error).toBeInstanceOf(InputError));
  });
  await fc.assert(property, { numRuns: 80 });
});
