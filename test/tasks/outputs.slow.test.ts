// No task destroys what it reads, and outputs reach pipes and keep their modes.

import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../codegen/package-root.ts';
import { writeSyntheticDataset } from '../../host/data/synthetic/dataset.ts';
import { eegforge, expectRefusal, jsonOf } from '../helpers/cli.ts';
import { scratchFolder } from '../helpers/scratch.ts';
import { TINY_RECIPE } from '../helpers/tiny.ts';

const cwd = scratchFolder();
const at = (name) => join(cwd, name);
const read = (name) => fs.readFileSync(at(name), 'latin1');
const FEATURES = 'features data --recipe tiny.json -o'.split(' ');
const RECORDING = 'data/synthetic-02-trial-1.csv';

await writeSyntheticDataset(at('data'), {
  subjects: 2,
  trialsPerSubject: 2,
  seconds: 8,
  channels: ['C3', 'C4'],
});
fs.cpSync(at('data'), at('other'), { recursive: true });
fs.cpSync(packagePath('boards', 'native'), at('board'), { recursive: true });
fs.writeFileSync(at('tiny.json'), JSON.stringify(TINY_RECIPE));
fs.symlinkSync(at('data/trials.csv'), at('soft.csv'));
fs.linkSync(at(RECORDING), at('hard.csv'));
const header = [
  'Brain Vision Data Exchange Header File Version 1.0',
  '[Common Infos]',
  'DataFile=samples.eeg',
  'DataFormat=BINARY',
  'DataOrientation=MULTIPLEXED',
  'NumberOfChannels=1',
  'SamplingInterval=7812.5',
  '[Binary Infos]',
  'BinaryFormat=INT_16',
  '[Channel Infos]',
  'Ch1=C3,,1,uV',
];
fs.writeFileSync(at('rest.vhdr'), header.join('\n'));
fs.writeFileSync(
  at('samples.eeg'),
  Int16Array.from({ length: 1024 }, (_, i) => (i * i) % 41),
);
await jsonOf('train data --recipe tiny.json -o m.model'.split(' '), { cwd });
await jsonOf('build m.model --board native -o m.bundle'.split(' '), { cwd });
await jsonOf([...FEATURES, 'wanted.csv'], { cwd });

describe('an output that is an input is refused', () => {
  test.each([
    'verify m.bundle data --board native --junit data/trials.csv',
    `verify m.bundle data --board native --junit ${RECORDING}`,
    'verify m.bundle --board native --junit m.bundle',
    'vectors m.bundle data -o data/trials.csv',
    'vectors m.bundle data -o soft.csv',
    'evaluate data --recipe tiny.json --test other/trials.csv --report other/trials.csv',
    'evaluate data --recipe tiny.json --test other --report other/synthetic-01-trial-2.csv',
    'train data --recipe tiny.json --subject synthetic-01 -o hard.csv',
    'select data --recipe tiny.json --method pca -o ./data/../tiny.json',
    'features rest.vhdr --recipe tiny.json -o samples.eeg',
    'build m.model --board board -o board/board.json',
    'firmware --board board -o board/wires.c',
  ])('%s', async (command) => {
    const operands = command.split(' ');
    const before = read(operands.at(-1));
    await expectRefusal(operands, 2, /is one of this command's inputs.*Choose another/, { cwd });
    expect(read(operands.at(-1))).toBe(before);
  });

  test('also where the command makes up the name', async () => {
    fs.copyFileSync(at('m.bundle'), at('odd.vectors'));
    await expectRefusal(['vectors', 'odd.vectors'], 2, /odd.vectors is one of/, { cwd });
    expect(read('odd.vectors')).toBe(read('m.bundle'));
  });
});

test('a verify that fails before it reads its data replaces an earlier report, and nothing else', async () => {
  const manifest = read('data/trials.csv');
  fs.writeFileSync(at('old.xml'), '<?xml version="1.0"?>\n<testsuites errors="0"/>');
  for (const junit of ['data/trials.csv', 'old.xml'])
    await expectRefusal(['verify', 'gone.bundle', 'data', '--junit', junit], 2, /gone/, { cwd });
  expect(read('data/trials.csv')).toBe(manifest);
  expect(read('old.xml')).toMatch(/errors="1"[^]*gone.bundle/);
});

test('an earlier output beside the inputs is replaced, and keeps its mode', async () => {
  for (const mode of [0o600, 0o666]) {
    fs.writeFileSync(at('data/features.csv'), 'earlier');
    fs.chmodSync(at('data/features.csv'), mode);
    await jsonOf([...FEATURES, 'data/features.csv'], { cwd });
    expect(read('data/features.csv')).toBe(read('wanted.csv'));
    expect(fs.statSync(at('data/features.csv')).mode & 0o777).toBe(mode);
  }
});

test('standard output holds the output alone', async () => {
  const { status, stdout, stderr } = await eegforge([...FEATURES, '/dev/stdout'], { cwd });
  expect([status, stdout]).toEqual([0, read('wanted.csv')]);
  expect(stderr).toContain('Wrote /dev/stdout');
});

test.each([
  ['/dev/stdout', 1],
  ['/dev/fd/3', 3],
])('a file that %s is appended to keeps what it held', (path, descriptor) => {
  fs.writeFileSync(at('all.csv'), 'earlier rows\n');
  const stdio = ['ignore', 'pipe', 'pipe', 'ignore'].with(
    descriptor,
    fs.openSync(at('all.csv'), 'a'),
  );
  const operands = [packagePath('dist', 'eegforge.js'), ...FEATURES, path];
  expect(spawnSync(process.execPath, operands, { cwd, stdio }).status).toBe(0);
  fs.closeSync(stdio[descriptor]);
  expect(read('all.csv')).toBe(`earlier rows\n${read('wanted.csv')}`);
});

test('a named pipe is written in place', async () => {
  execFileSync('/usr/bin/mkfifo', [at('pipe')]);
  const [text] = await Promise.all([
    fs.promises.readFile(at('pipe'), 'latin1'),
    jsonOf([...FEATURES, 'pipe'], { cwd }),
  ]);
  expect(text).toBe(read('wanted.csv'));
  expect(fs.statSync(at('pipe')).isFIFO()).toBe(true);
});
