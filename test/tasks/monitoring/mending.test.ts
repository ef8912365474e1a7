// Mistakes in a log's labels, and the ways to mend them.

import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { readRecording } from '../../../host/data/formats/read.ts';
import { openDataset } from '../../../host/data/open-dataset.ts';
import { groupCount } from '../../../host/learning/experiments/splits.ts';
import { silentReporter } from '../../../host/support/reporter.ts';
import { manifest } from '../../../host/tasks/manifest.ts';
import { relabel } from '../../../host/tasks/relabel.ts';
import { marker, noise, signal, written } from './log-events.ts';

/** A marker every 2 s. */
const logOf = (texts, options) =>
  written(
    [signal(1, 0, noise(32 * texts.length)), ...texts.map((text, at) => marker(2 * at, text))],
    { sampleRate: 16, ...options },
  );

async function opened(folder) {
  const warn = vi.fn();
  const { trials } = await openDataset(folder, { reporter: { ...silentReporter, warn } });
  const spans = trials.map((one) => `${one.label} ${one.startSeconds}-${one.endSeconds}`);
  return { spans: spans.join(', '), warnings: warn.mock.calls.join('\n') };
}

test.each([
  ['calm busy undo sums', 'calm 0-6, sums 6-8'],
  ['calm busy sums undo undo', 'calm 0-10'],
  ['calm busy drop sums', 'calm 0-2, sums 6-8'],
  ['calm busy end drop', 'calm 0-2'],
  ['calm busy drop undo', 'calm 0-2, busy 2-8'],
  ['calm busy redo', 'calm 0-2, busy 4-6'],
  ['calm busy k drop', 'calm 0-2'],
  ['undo drop calm busy', 'calm 4-6, busy 6-8'],
])('the markers %s give %s', async (texts, spans) => {
  expect((await opened(await logOf(texts.split(' ')))).spans).toBe(spans);
});

test('the parts of a trial that a gap divides count as one trial', async () => {
  const events = [signal(1, 0, noise(64)), marker(0, 'calm'), signal(2, 5, noise(128))];
  const folder = await written([...events, marker(9, 'busy')], { sampleRate: 16 });
  const { trials } = await openDataset(folder);
  expect(trials.map(({ label }) => label)).toEqual(['calm', 'calm', 'busy']);
  expect(groupCount(trials, 'trial')).toBe(2);
});

test.each([
  ['calm k busy', 'calm 0-4, busy 4-6', /pressed only once.*"k" \(.*line 5\)/],
  ['1 2 k 1 2', '1 0-2, 2 2-6, 1 6-8, 2 8-10', /pressed only once.*"k"/],
  ['calm k busy k', 'calm 0-2, k 2-4, busy 4-6, k 6-8', /single keys count as classes: "k"/],
  ['a b', 'a 0-2, b 2-4', /single keys count as classes/],
  ['1 2 1 2', '1 0-2, 2 2-4, 1 4-6, 2 6-8', /^$/],
])('no key among %s becomes a class in silence', async (texts, spans, warning) => {
  const found = await opened(await logOf(texts.split(' ')));
  expect(found).toEqual({ spans, warnings: expect.stringMatching(warning) });
});

test('in a log of an earlier release, the words that mend are labels still', async () => {
  const folder = await logOf(['lift', 'drop', '# 3']);
  const path = join(folder, 'log-001.jsonl');
  writeFileSync(path, readFileSync(path, 'utf8').replace(',"mendable":true', ''));
  expect((await opened(folder)).spans).toBe('lift 0-2, drop 2-4, # 3 4-6');
});

test('a trial is corrected, dropped and restored, and the log keeps every byte', async () => {
  const folder = await logOf(['calm', 'busy', 'k', 'calm', 'drop']);
  const names = readdirSync(folder);
  const contents = () => names.map((name) => readFileSync(join(folder, name), 'hex'));
  const before = contents();
  const after = async (trial, text) => (
    await relabel(folder, trial, text),
    (await opened(folder)).spans
  );
  expect(await after('log-001/3', 'busy')).toBe('calm 0-2, busy 2-6, busy 6-8');
  expect(await after('log-001/2', 'drop')).toBe('calm 0-2, busy 6-8');
  expect(await after('log-001/2', 'undo')).toBe('calm 0-2, busy 2-6, busy 6-8');
  expect(await after('log-001:6', 'k')).toBe('calm 0-2, busy 2-4, k 4-6, busy 6-8');
  expect(contents()).toEqual(before);
  expect(statSync(join(folder, 'log-001.corrections.json')).mode & 0o777).toBe(0o600);

  const reporter = { ...silentReporter, warn: vi.fn() };
  await relabel(folder, 'log-001/1', 'clam', { reporter });
  expect(reporter.warn).toHaveBeenCalledWith(expect.stringMatching(/Did you mean calm/));
  await expect(relabel(folder, 'log-001/9', 'calm')).rejects.toThrow(/no trial "log-001\/9"/);
  await expect(relabel(folder, 'log-001/1', 'v7 a3')).rejects.toThrow(/of another kind/);
  const log = join(folder, 'log-001.jsonl');
  writeFileSync(log, readFileSync(log, 'utf8').replace('\n', '\n\n'));
  await expect(opened(folder)).rejects.toThrow(/corrects the marker "calm" on line 7 .* not there/);
});

test('one rating is corrected alone, and so is a marker that keeps the log from opening', async () => {
  const folder = await logOf(['v7 a3', 'v70 a1']);
  await expect(openDataset(folder)).rejects.toThrow(/line 5.*outside the scale/);
  await relabel(folder, 'log-001:5', 'v7 a1');
  expect(await relabel(folder, 'log-001/1', 'valence=2')).toMatchObject({
    after: 'valence=2 arousal=3',
  });
  expect((await openDataset(folder)).trials).toMatchObject([
    { valence: 2, arousal: 3 },
    { valence: 7, arousal: 1 },
  ]);
});

test('a drafted manifest gives the same wearer, sessions, ratings and baselines as its logs', async () => {
  const about = { subject: 'Zoë', synthetic: true };
  const folder = await logOf(['baseline', 'v7 a3', 'v1 a1', 'drop', 'v2 a8'], { about });
  await logOf(['baseline', '# cat.png', 'v4 a5'], { folder, about });
  await relabel(folder, 'log-002/1', 'arousal=6');
  const facts = async () => {
    const { trials, baselines, synthetic } = await openDataset(folder);
    const rows = [...baselines, ...trials];
    return {
      synthetic,
      rows: rows.map((row) => ({ ...row, origin: undefined, skippable: undefined })),
    };
  };
  const ofLogs = await facts();
  expect(await manifest(folder)).toMatchObject({ trials: 3, subjects: 1, withoutTarget: 0 });
  expect((await openDataset(folder)).layout).toBe('manifest');
  expect(await facts()).toEqual(ofLogs);
  expect(ofLogs.rows.at(-1)).toMatchObject({
    subject: 'Zoë',
    session: 'log-002',
    valence: 4,
    arousal: 6,
  });
  expect(ofLogs.synthetic).toBe(true);
});

test('any names, rate and scale that a board can declare survive a signal file', async () => {
  const name = fc.constantFrom(
    'Лоб',
    'Ухо',
    '前頭葉の左の電極です',
    'Schläfe',
    'Ω1',
    'a name of over 16 letters',
    'O1',
  );
  const scale = fc.double({ min: -4, max: 2, noNaN: true }).map((power) => 10 ** power);
  const rate = fc.constantFrom(125, 250, 1000 / 3, 256.41);
  const counts = noise(400);
  await fc.assert(
    fc.asyncProperty(
      fc.uniqueArray(name, { minLength: 2, maxLength: 2 }),
      scale,
      rate,
      async (channels, microvoltsPerCount, sampleRate) => {
        const folder = await written([signal(1, 0, counts)], {
          sampleRate,
          channels,
          microvoltsPerCount,
        });
        const read = (await readRecording(join(folder, 'log-001-001.bdf'))).channels;
        expect(read.map((channel) => channel.name)).toEqual(channels);
        expect(read[0].sampleRate / sampleRate).toBeCloseTo(1, 5);
        const errors = read[0].microvolts.map((value, at) =>
          Math.abs(value / microvoltsPerCount - counts[2 * at]),
        );
        expect(Math.max(...errors)).toBeLessThan(0.51);
      },
    ),
    { numRuns: 15 },
  );
});
