import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openDataset } from '../../../host/data/open-dataset.ts';
import { sharedFolds } from '../../../host/learning/evaluation/compare-folds.ts';
import { evaluate } from '../../../host/learning/evaluation/evaluate.ts';
import { prepareExperiment } from '../../../host/learning/experiments/experiment.ts';
import { innerSplit } from '../../../host/learning/experiments/inner-folds.ts';
import {
  makeFolds,
  makeSubjectFolds,
  makeTestFolds,
  strictestSplit,
} from '../../../host/learning/experiments/splits.ts';
import { Random } from '../../../host/support/random.ts';
import { features } from '../../../host/tasks/features.ts';
import { inspect } from '../../../host/tasks/inspect.ts';
import { opened, writeTree } from '../../data/datasets/support.ts';
import { collectingReporter } from '../../data/formats/fixtures.ts';
import { QUIET, recipeLike } from '../../helpers/experiments.ts';
import { editedManifest } from '../../helpers/manifests.ts';
import { scratchFolder } from '../../helpers/scratch.ts';

const folder = scratchFolder();
const DAYS = ['0', '1', '2', '3'];

// One person on four days. The gain doubles each day, and the task adds a quarter to it.
const random = new Random(1);
const lines = ['file,subject,session,trial,role,label,rate'];
for (const day of DAYS) {
  for (const [name, scale] of Object.entries({ rest: 1, idle: 1, task: 1.25 })) {
    const sample = () => (5 * 2 ** Number(day) * scale * random.normal()).toFixed(2);
    const rows = Array.from({ length: 24 * 128 }, () => `${sample()},${sample()}\n`);
    writeTree(folder, { [`${name}${day}.csv`]: `F3,F4\n${rows.join('')}` });
    const cells = name === 'rest' ? ',baseline,' : `${name},,${name}`;
    lines.push(`${name}${day}.csv,ana,${day},${cells},128`);
  }
}
writeTree(folder, { 'trials.csv': lines.join('\n') });

const recipe = await recipeLike('wearable', { smoothingWindows: 1 });
async function experimentOf(edit = (rows) => rows, used = recipe) {
  const reporter = collectingReporter();
  const dataset = await openDataset(editedManifest(folder, 'edited.csv', edit), { reporter });
  const experiment = await prepareExperiment(used, dataset, { reporter, withFloat: true });
  return { ...experiment, warnings: reporter.warnings };
}
const whole = await experimentOf();
const sessionsIn = (examples) => [...new Set(examples.map(({ trial }) => trial.session))];
const baselineOn = ({ examples }, day) =>
  examples.find(({ trial }) => trial.session === day).baseline.fixed;

test('one person with several sessions is scored on a session held out', async () => {
  const { evaluation } = await evaluate(whole, QUIET);
  expect(evaluation).toMatchObject({ split: 'session', folds: 4 });
  expect(evaluation.targets.label.fixed.balancedAccuracy).toBeGreaterThan(0.9);
  expect(whole.warnings).toEqual([]);
});

test('a baseline with no session serves only the sessions that have none', async () => {
  const shared = await experimentOf((rows) =>
    rows
      .map((row) => (row.file === 'rest0.csv' ? { ...row, session: '' } : row))
      .filter(({ file }) => file !== 'rest1.csv'),
  );
  expect(DAYS.map((day) => baselineOn(shared, day))).toEqual(
    ['0', '0', '2', '3'].map((day) => baselineOn(whole, day)),
  );
  expect(shared.warnings).toEqual([]);
});

test('a session with no baseline calibrates on its own start', async () => {
  const lacking = await experimentOf((rows) => rows.filter(({ file }) => file !== 'rest2.csv'));
  const windows = ({ examples }) =>
    DAYS.map((day) => examples.filter(({ trial }) => trial.session === day).length);
  expect([windows(whole), windows(lacking)]).toEqual([
    [22, 22, 22, 22],
    [22, 22, 15, 22],
  ]);
  expect(lacking.warnings).toEqual([expect.stringMatching(/a session of .* has no baseline row/)]);
});

test("naming a subject's only session changes no result", async () => {
  const named = await experimentOf((rows) => rows.slice(0, 3));
  const plain = await experimentOf((rows) =>
    rows.slice(0, 3).map((row) => ({ ...row, session: '' })),
  );
  expect(named.dataHash).toBe(plain.dataHash);
  expect(() => makeFolds(named, 'session', 1)).toThrow(/nobody in it has more than one session/);
});

test('recipes with different windows hold out the same sessions', async () => {
  const other = await experimentOf(undefined, { ...recipe, hopSeconds: 4 });
  for (const folds of sharedFolds([whole, other], 'session', 1)) {
    expect(folds.map(({ train, test }) => [sessionsIn(test), sessionsIn(train)])).toEqual(
      DAYS.map((day) => [[day], DAYS.filter((kept) => kept !== day)]),
    );
  }
});

test('inspect and features show the sessions', async () => {
  const facts = await inspect(folder);
  expect([facts.sessions, facts.trials[2].session]).toEqual([4, '1']);
  const output = join(folder, 'features.csv');
  await features(folder, { recipe: 'wearable', output, cache: false });
  expect(readFileSync(output, 'utf8')).toMatch(
    /^subject,session,trial,window,.*\r?\nana,0,idle,0,/,
  );
});

describe('a manifest', () => {
  const read = (rows, heading = 'session') => {
    const cells = rows.map((row, at) => `idle0.csv,${at},${at + 1},${row}\n`);
    const text = `file,start,end,subject,${heading},trial,role,label\n${cells.join('')}`;
    return opened(join(writeTree(folder, { 'm.csv': text }), 'm.csv'));
  };

  test("unifies letter case within a subject, and leaves other subjects' names alone", async () => {
    const { trials, warnings } = await read(['a,Mon,1,,x', 'a,mon,2,,y', 'b,MON,1,,x']);
    expect(trials.map(({ session }) => session)).toEqual(['Mon', 'Mon', 'MON']);
    expect(warnings).toEqual([expect.stringMatching(/line 3: took the session "mon" to be "Mon"/)]);
  });

  test('may repeat a trial only in another session', async () => {
    expect((await read(['a,1,t,,x', 'a,2,t,,y'])).warnings).toEqual([]);
    await expect(read(['a,1,t,,x', 'a,1,t,,y'])).rejects.toThrow(/subject, session and trial/);
  });

  test.each(['', 'NA'])('warns of a trial whose session is %j', async (blank) => {
    const { trials, warnings } = await read(['a,1,t,,x', `a,${blank},u,,y`, `b,${blank},t,,y`]);
    expect(trials.map(({ session }) => session)).toEqual(['1', undefined, undefined]);
    expect(warnings).toEqual([expect.stringMatching(/line 3 has no session/)]);
  });

  test('gives a baseline the session of the trial that it names', async () => {
    const { baselines, warnings } = await read([
      'a,1,t,,x',
      'a,2,u,,y',
      'a,,u,baseline,',
      'a,3,,baseline,',
    ]);
    expect(baselines[0].session).toBe('2');
    expect(warnings).toEqual([expect.stringMatching(/line 5 is a baseline for no trial/)]);
  });

  test.each(['sesion', 'session_id', 'Day', 'visit'])('gets a hint for %s', async (heading) => {
    const { warnings } = await read(['a,1,t,,x'], heading);
    expect(warnings).toEqual([expect.stringContaining(`Did you mean session by "${heading}"`)]);
  });
});

describe('splits', () => {
  /** Each row is "subject session label", and a trial of one window. */
  function windowsOf(...rows) {
    const examples = rows.map((row, at) => {
      const [subject, session, label] = row.split(' ');
      return { trial: { subject, session, trial: `${at}` }, truth: [Number(label)] };
    });
    return { examples, dataset: { path: 'data', trials: examples.map(({ trial }) => trial) } };
  }
  const ana = ['ana 1 0', 'ana 1 1', 'ana 2 0', 'ana 2 1'];
  const ben = ana.map((row) => row.replace('ana', 'ben'));
  const names = (examples) => [
    ...new Set(examples.map(({ trial }) => trial.subject + trial.session)),
  ];

  test("hold out one person's sitting, whatever the others call theirs", () => {
    const both = windowsOf(...ana, ...ben);
    expect(makeFolds(both, 'session', 1).map(({ test }) => names(test))).toEqual([
      ['ana1'],
      ['ana2'],
      ['ben1'],
      ['ben2'],
    ]);
    expect(makeSubjectFolds(both, 'session', 1).map(({ train }) => names(train))).toEqual([
      ['ana2'],
      ['ana1'],
      ['ben2'],
      ['ben1'],
    ]);
  });

  test('default to sessions where every model has several', () => {
    const { dataset } = windowsOf(...ana, ...ben);
    expect([strictestSplit(dataset), strictestSplit(dataset, true)]).toEqual([
      'subject',
      'session',
    ]);
    expect(strictestSplit(windowsOf(...ana, ...ben.slice(2)).dataset, true)).toBe('trial');
  });

  test('inside the training data hold out sessions, unless that would remove a class', () => {
    const { examples } = windowsOf(...ana);
    expect(
      [undefined, 'subject', 'session', 'trial'].map((outer) => innerSplit(examples, outer)),
    ).toEqual(['session', 'session', 'session', 'blocked']);
    expect(innerSplit(windowsOf('ana 1 0', 'ana 2 1').examples)).toBe('blocked');
  });

  test("score each subject's model on their own test data, and name who is missing", () => {
    const reporter = collectingReporter();
    const foldsOn = (...rows) =>
      makeTestFolds(windowsOf(...ana, ...ben), windowsOf(...rows).examples, {
        perSubject: true,
        reporter,
      });
    const folds = foldsOn('Ana 3 0', 'cy 1 0');
    expect(folds.map(({ train, test }) => [names(train), names(test)])).toEqual([
      [['ana1', 'ana2'], ['Ana3']],
    ]);
    expect(reporter.warnings).toEqual([
      expect.stringMatching(/the test data has nothing of theirs: ben\./),
      expect.stringMatching(/nothing of theirs to train on: cy\./),
    ]);
    expect(() => foldsOn('cy 1 0')).toThrow(/data has ana, ben, and the test data has cy/);
  });
});
