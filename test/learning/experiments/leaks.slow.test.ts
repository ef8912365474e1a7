import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openDataset } from '../../../host/data/open-dataset.ts';
import { examplesFrom, prepareExperiment } from '../../../host/learning/experiments/experiment.ts';
import { findLeaks } from '../../../host/learning/experiments/leaks.ts';
import { makeFolds } from '../../../host/learning/experiments/splits.ts';
import { parseRecipe } from '../../../host/learning/recipes/load.ts';
import { FeatureCache } from '../../../host/pipeline/extraction/feature-cache.ts';
import { Random } from '../../../host/support/random.ts';
import { writeTree } from '../../data/datasets/support.ts';
import { edf } from '../../data/formats/writers.ts';
import { QUIET } from '../../helpers/experiments.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { TINY_RECIPE } from '../../helpers/tiny.ts';

const folder = scratchFolder();
const recipe = parseRecipe({ ...TINY_RECIPE, version: 1 }, 'tiny');
const calibrating = parseRecipe({ ...recipe, calibration: { mode: 'mean' } }, 'tiny');
const options = {
  ...QUIET,
  cache: new FeatureCache(join(folder, 'cache'), 'test', QUIET.reporter),
};

const random = new Random(1);
const noise = (rate = 128) =>
  [0, 1].map(() => Array.from({ length: 16 * rate }, () => 10 * random.normal()));
const asCsv = ([f3, f4], rate = 128, header = 'F3,F4', digits = 3) =>
  [
    `time,${header}`,
    ...f3.map((value, at) => [at / rate, value.toFixed(digits), f4[at].toFixed(digits)]),
  ].join('\n');
function asEdf(channels, { step = 0.01, recording = '' } = {}) {
  const signals = channels.map((samples, at) => ({
    label: ['F3', 'F4'][at],
    digital: [-10_000, 10_000],
    physical: [-10_000 * step, 10_000 * step],
    counts: samples.map((value) => Math.round(value / step)),
  }));
  const bytes = edf(signals, { seconds: channels[0].length / 256 });
  bytes.write(recording, 88, 'latin1');
  return bytes;
}

const original = noise();
writeTree(folder, {
  ...Object.fromEntries([...'bcdefgh'].map((name) => [`${name}.csv`, asCsv(noise())])),
  'a.csv': asCsv(original),
  'copy.edf': asEdf(
    original.map((samples) => samples.slice(333, -1)).map((samples) => samples.slice(0, 1536)),
    { step: 0.5 },
  ),
  'flat1.csv': asCsv(original.map((samples) => samples.map(() => 0))),
  'flat2.csv': asCsv(original.map((samples) => samples.map(() => 0))),
});

/** Each row is "file,subject,session,label", and then perhaps ",start,end,role". */
function datasetOf(rows, name = 'trials.csv', target = 'label') {
  const lines = rows.map((row, at) => `${row.endsWith('baseline') ? '' : at},${row}`);
  const text = [`trial,file,subject,session,${target},start,end,role`, ...lines]
    .map((line) => line + ','.repeat(8 - line.split(',').length))
    .join('\n');
  return openDataset(join(writeTree(folder, { [name]: text }), name));
}

const shown = (leaks) => leaks.map(({ reason }) => reason.replaceAll(join(folder, '/'), ''));

async function leaksOf(rows, split, { used = recipe, target = 'label' } = {}) {
  const experiment = await prepareExperiment(
    used,
    await datasetOf(rows, 'trials.csv', target),
    options,
  );
  return findLeaks(experiment, makeFolds(experiment, split, 1));
}

async function leaksOnTest(rows, testRows, used = recipe) {
  const experiment = await prepareExperiment(used, await datasetOf(rows), options);
  const test = await examplesFrom(experiment, await datasetOf(testRows, 'test.csv'), options);
  return shown(findLeaks(experiment, [{ train: experiment.examples, test }]));
}

describe('the same signal', () => {
  const clean = ['a.csv,ana,,x', 'b.csv,ana,,y', 'c.csv,ben,,x', 'd.csv,ben,,y'];

  test('in a cut of another format is named, also from the cache', async () => {
    for (const pass of ['computed', 'cached']) {
      expect(shown(await leaksOf([...clean, 'copy.edf,ben,,x'], 'subject')), pass).toEqual([
        'The same signal is both trained on and held out: a.csv and copy.edf.',
      ]);
    }
  });

  test('is no leak where it stays on one side', async () => {
    const rows = [...clean, 'copy.edf,ana,,x'];
    expect(await leaksOf(rows, 'subject')).toEqual([]);
    expect(await leaksOf(rows, 'trial')).toHaveLength(1);
  });

  test('is not found in flat recordings', async () => {
    expect(await leaksOf([...clean, 'flat1.csv,ana,,x', 'flat2.csv,ben,,x'], 'subject')).toEqual(
      [],
    );
  });

  test('is found in test data that is the training data', async () => {
    expect(await leaksOnTest(clean, clean)).toEqual([
      expect.stringMatching(/a.csv at test.csv line 2 and at trials.csv line 2/),
    ]);
  });

  test('is found in rows of one file that overlap at all, and not in rows that meet', async () => {
    const train = ['a.csv,ana,,x,0,8', 'b.csv,ana,,y'];
    expect(await leaksOnTest(train, ['a.csv,ana,,x,8,16'])).toEqual([]);
    expect(await leaksOnTest(train, ['a.csv,ana,,x,7.9,16'])).toHaveLength(1);
  });

  test('is found in a baseline that is scored on the other side, but may be a baseline of both', async () => {
    const train = ['c.csv,ana,,,,,baseline', 'a.csv,ana,,x', 'b.csv,ana,,y'];
    const onTest = (baseline) =>
      leaksOnTest(train, [`${baseline},ben,,,,,baseline`, 'd.csv,ben,,x'], calibrating);
    expect(await onTest('copy.edf')).toEqual([expect.stringMatching(/a.csv and copy.edf/)]);
    expect(await onTest('c.csv')).toEqual([]);
  });
});

describe('a label that only follows', () => {
  const rowsOf = (...cells) => cells.map((row, at) => `${'abcdefgh'[at]}.csv,${row}`);

  test('the person spoils the splits that have that person on both sides', async () => {
    const rows = rowsOf('ana,,x', 'ana,,x', 'ben,,y', 'ben,,y', 'cy,,x', 'cy,,x');
    expect(await leaksOf(rows, 'trial')).toEqual([
      {
        target: 'label',
        reason: expect.stringMatching(/only follows the person/),
        remedy: expect.stringMatching(/--split subject/),
      },
    ]);
    expect(await leaksOf(rows, 'subject')).toEqual([]);
    expect(await leaksOf([...rows, 'g.csv,cy,,y'], 'trial')).toEqual([]);
  });

  test('the session spoils the splits that have that session on both sides', async () => {
    const rows = rowsOf('ana,1,x', 'ana,1,x', 'ana,2,y', 'ana,2,y');
    expect(shown(await leaksOf(rows, 'trial'))).toEqual([
      expect.stringMatching(/only follows the session/),
    ]);
    expect(await leaksOf(rows, 'session')).toEqual([]);
  });

  const named = (device) => () => asEdf(noise(), { recording: `Startdate X X X ${device}` });
  const withCz = () =>
    asCsv(noise())
      .replace('F4', 'F4,Cz')
      .replace(/\d$/gm, (end, at) => (at > 12 ? `${end},1` : end));
  test.each([
    ['rate: "128 Hz", "256 Hz"', () => asCsv(noise()), () => asCsv(noise(256), 256)],
    ['format: "CSV", "EDF+"', () => asCsv(noise()), () => asEdf(noise())],
    ['channels: "F3 F4", "Cz F3 F4"', () => asCsv(noise()), withCz],
    [
      'resolution: "steps under 0.05 µV", "steps of 0.5 µV"',
      () => asEdf(noise()),
      () => asEdf(noise(), { step: 0.5 }),
    ],
    ['device: "Cyton", "EPOC"', named('Cyton'), named('EPOC')],
  ])(
    'the amplifier spoils even the subject split, and shows in the %s',
    async (fact, one, other) => {
      writeTree(folder, { one1: one(), one2: one(), other1: other(), other2: other() });
      const labelled = (...labels) =>
        ['one1,ana', 'other1,ana', 'one2,ben', 'other2,ben'].map(
          (row, at) => `${row},,${labels[at]}`,
        );
      const found = [expect.stringContaining(`only follows the amplifier (the files' ${fact})`)];
      expect(shown(await leaksOf(labelled('x', 'y', 'x', 'y'), 'subject'))).toEqual(found);
      expect(shown(await leaksOf(labelled(2, 8, 3, 7), 'subject', { target: 'valence' }))).toEqual(
        found,
      );
      expect(await leaksOf(labelled('x', 'y', 'y', 'x'), 'subject')).toEqual([]);
    },
  );
});
