// The commands as a user chains them, on synthetic EEG.

import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { openDataset } from '../../../host/data/open-dataset.ts';
import { writeSyntheticDataset } from '../../../host/data/synthetic/dataset.ts';
import { eegforge, expectRefusal, jsonOf, started } from '../../helpers/cli.ts';
import { scratchFolder } from '../../helpers/scratch.ts';

const cwd = scratchFolder();
const here = { cwd };
const read = (name) => readFileSync(join(cwd, name));
let recording;

beforeAll(async () => {
  await writeSyntheticDataset(join(cwd, 'data'), {
    subjects: 2,
    trialsPerSubject: 3,
    seconds: 20,
    channels: ['O2', 'F3', 'F4', 'O1'],
  });
  recording = (await openDataset(join(cwd, 'data'))).trials[0].file;
  await jsonOf(['train', 'data', '--recipe', 'galvao-knn', '-o', 'a.model'], here);
  await jsonOf(
    ['build', 'a.model', '--board', 'native', '-o', 'a.bundle', '--emit', 'generated'],
    here,
  );
});

test('run does the main job on the Cortex-M4, and calls synthetic data synthetic', async () => {
  const { status, stdout } = await eegforge(
    ['run', 'data', '--recipe', 'galvao-knn', '--board', 'mps2-an386', '--windows', '6'],
    here,
  );
  expect(stdout).toMatch(/subject split[^]*float +fixed +trivial[^]*synthetic/);
  expect(stdout).toMatch(
    /Bit-exact on mps2-an386, run under emulation: 6 windows of 98 features, 0 mismatches/,
  );
  expect(stdout).toMatch(/RAM +[\d,]+ bytes[^]*instructions +[\d,]+/);
  expect(status).toBe(0);
});

test('the same data gives the same bundle, from another folder and by another way', async () => {
  cpSync(join(cwd, 'data'), join(cwd, 'copy'), { recursive: true });
  await jsonOf(['run', 'copy', '--board', 'native', '--windows', '1', '-o', 'b.bundle'], here);
  expect(read('b.bundle').equals(read('a.bundle'))).toBe(true);
  expect(read('generated/pipeline.ts').toString()).toContain('export function step');
});

test('inspect describes all four kinds of thing', async () => {
  const [file, dataset, model, bundle] = await Promise.all(
    [[recording, '--rate', '128'], ['data'], ['a.model'], ['a.bundle']].map((operands) =>
      jsonOf(['inspect', ...operands], here),
    ),
  );
  expect(file.channels[0]).toMatchObject({
    name: 'O2',
    sampleRate: 128,
    samples: 2560,
    mean: expect.closeTo(4200, -3),
  });
  expect(dataset).toMatchObject({
    subjects: 2,
    synthetic: true,
    trials: expect.arrayContaining([expect.objectContaining({ seconds: 20 })]),
  });
  expect(model).toMatchObject({ kind: 'model', featureCount: 98, windows: 54 });
  expect(bundle).toMatchObject({ kind: 'bundle', board: 'native', dataHash: model.dataHash });
});

test('features are in physical units, float or fixed', async () => {
  const rows = await Promise.all(
    [[], ['--fixed']].map(async (flags, index) => {
      await jsonOf(
        [
          'features',
          recording,
          '--rate',
          '128',
          '--recipe',
          'galvao-knn',
          ...flags,
          '-o',
          `${index}.csv`,
        ],
        here,
      );
      const [names, ...lines] = read(`${index}.csv`)
        .toString()
        .trim()
        .split('\n')
        .map((line) => line.split(','));
      expect(lines).toHaveLength(9);
      return Object.fromEntries(names.map((name, column) => [name, Number(lines[3][column])]));
    }),
  );
  for (const row of rows) {
    expect(row.start).toBe(6);
    expect(row['F3-F4.alpha.activity']).toBeCloseTo(
      row['F3.alpha.activity'] - row['F4.alpha.activity'],
      1,
    );
  }
  expect(rows[1]['F3.alpha.activity'] / rows[0]['F3.alpha.activity']).toBeCloseTo(1, 2);
});

test('evaluate gives the promised keys, warns of the shuffled split, and scores other data', async () => {
  const shuffled = await eegforge(['evaluate', 'data', '--split', 'shuffled', '--json'], here);
  expect(shuffled.stderr).toMatch(/warning: The shuffled split leaks/);
  const result = JSON.parse(shuffled.stdout);
  expect(result).toMatchObject({ split: 'shuffled', windows: 54, featureCount: 98 });
  expect(result.modelBytes).toBe(
    read('generated/module.wasm').length + read('generated/tables.bin').length,
  );
  for (const side of ['float', 'fixed', 'trivial']) {
    expect(Object.keys(result.targets.arousal[side])).toEqual(
      expect.arrayContaining(['pcc', 'mae', 'rmse', 'accuracy', 'balancedAccuracy', 'f1']),
    );
  }
  const onItself = await jsonOf(['evaluate', 'data', '--test', 'data'], here);
  expect(onItself).toMatchObject({ split: 'test', targets: { valence: { fixed: { mae: 0 } } } });
});

test('a board that replays a recording is flashed, verified and monitored through its port', async () => {
  const board = await started([
    'emulate',
    '--board',
    'native',
    '--replay',
    recording,
    '--rate',
    '128',
    '--speed',
    '10',
  ]);
  const port = ['--port', board.firstLine];
  await expectRefusal(
    ['verify', 'a.bundle', 'data', ...port],
    1,
    /holds no model.*eegforge flash/,
    here,
  );
  await jsonOf(['flash', 'a.bundle', ...port], here);
  expect(await jsonOf(['verify', 'a.bundle', 'data', ...port], here)).toMatchObject({
    windows: 54,
    mismatches: 0,
    featureCount: 98,
  });

  const { stdout } = await eegforge(['monitor', ...port, '--windows', '3']);
  const predictions = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(predictions).toHaveLength(3);
  expect(predictions[0]).toMatchObject({
    valence: expect.any(Number),
    quadrant: expect.stringMatching(/^[HL]V[HL]A$/),
  });

  board.child.kill('SIGINT');
  await board.exited;
  expect(existsSync(board.firstLine)).toBe(false);
});

test('verify ends with status 1 when the board holds other answers', async () => {
  const manifest = read('data/trials.csv').toString();
  writeFileSync(
    join(cwd, 'data/swapped.csv'),
    manifest.replace('valence,arousal', 'arousal,valence'),
  );
  const port = ['--port', (await started(['emulate', '--board', 'native'])).firstLine];
  await jsonOf(['run', 'data/swapped.csv', '--windows', '1', ...port], here);
  const { status, stdout } = await eegforge(['verify', 'a.bundle', 'data', ...port], here);
  expect(stdout).toMatch(/MISMATCH[^]*stage knn\n +valence: board \d+, reference \d+/);
  expect(status).toBe(1);
});

test('a damaged or mistaken file is refused, and the earlier output stays whole', async () => {
  const before = read('a.bundle');
  for (const name of ['a.model', 'a.bundle'])
    writeFileSync(
      join(cwd, `bad-${name}`),
      read(name).map((byte, at) => (at === 3000 ? ~byte : byte)),
    );
  const build = (model, board = 'native') => ['build', model, '--board', board, '-o', 'a.bundle'];
  await expectRefusal(build('bad-a.model'), 2, /bad-a\.model is damaged.*eegforge train/, here);
  await expectRefusal(build('a.model', 'nucleo'), 2, /no board "nucleo".*mps2-an386/, here);
  await expectRefusal(
    ['flash', 'bad-a.bundle', '--port', 'none'],
    2,
    /bad-a\.bundle is damaged.*eegforge build/,
    here,
  );
  await expectRefusal(
    ['flash', 'a.model', '--port', 'none'],
    2,
    /a\.model is a model, not an eegforge bundle/,
    here,
  );
  await expectRefusal(
    ['verify', 'a.bundle', 'data', '--board', 'mps2-an386'],
    2,
    /built for native.*--board mps2-an386/,
    here,
  );
  await expectRefusal(['flash', 'a.bundle', '--port', join(cwd, 'ttyNone')], 3, /ttyNone/, here);
  expect(read('a.bundle').equals(before)).toBe(true);
});
