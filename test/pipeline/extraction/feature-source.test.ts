import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FeatureCache } from '../../../host/pipeline/extraction/feature-cache.ts';
import { FeatureSource } from '../../../host/pipeline/extraction/feature-source.ts';
import { silentReporter } from '../../../host/support/reporter.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { generatedEeg } from '../../helpers/signals.ts';
import { recipeLike } from '../../helpers/experiments.ts';

const folder = scratchFolder();
const features = [{ bands: ['alpha'], names: ['activity'] }];

function recording(name, spoil = (value) => value) {
  const file = join(folder, name);
  writeFileSync(file, ['F3', ...generatedEeg(0, 128 * 30).map(spoil)].join('\n'));
  return file;
}

async function computed(file, cacheName, changes = {}, code = 'one', kind = 'float') {
  const warnings = [];
  const reporter = { ...silentReporter, warn: (message) => warnings.push(message) };
  const segment = { file, subject: '', trial: '', origin: file, sampleRate: 128 };
  const cache = new FeatureCache(join(folder, cacheName), code, reporter);
  const recipe = await recipeLike('galvao-knn', { features, ...changes });
  const source = await FeatureSource.open(recipe, segment, { cache, reporter });
  return { ...(await source[kind](segment, true)), warnings };
}

const entriesOf = (cacheName) => readdirSync(join(folder, cacheName));

test('no window spans a gap', async () => {
  const file = recording('gap.csv', (value, i) => (i >= 128 * 9 && i < 128 * 20 ? NaN : value));
  const { rows, starts, places } = await computed(file, 'gaps');
  expect(starts).toEqual([0, 2, 4, 20, 22, 24, 26]);
  expect(places).toEqual([0, 1, 2, 0, 1, 2, 3]);
  expect(rows.every(([activity]) => activity > 0)).toBe(true);
});

test('the cache goes by content, by what the recipe computes, and by the code', async () => {
  const file = recording('a.csv');
  const first = await computed(file, 'keys');
  copyFileSync(file, join(folder, 'copy.csv'));
  expect(
    await computed(join(folder, 'copy.csv'), 'keys', { name: 'other', model: { kind: 'tree' } }),
  ).toEqual(first);
  expect(entriesOf('keys')).toHaveLength(1);

  expect((await computed(file, 'keys', { bands: { alpha: [8, 12] } })).rows).not.toEqual(
    first.rows,
  );
  expect((await computed(file, 'keys', { preprocessing: [] })).rows).not.toEqual(first.rows);
  await computed(file, 'keys', {}, 'two');
  recording('a.csv', (value, i) => (i === 100 ? 4300 : value));
  expect((await computed(file, 'keys')).rows).not.toEqual(first.rows);
  expect(entriesOf('keys')).toHaveLength(5);
});

test('a damaged entry is computed again, and a cache that cannot be written only warns', async () => {
  const file = recording('b.csv');
  const { rows } = await computed(file, 'damage');
  const entry = join(folder, 'damage', entriesOf('damage')[0]);
  writeFileSync(
    entry,
    readFileSync(entry).map((byte, at) => (at === 100 ? byte ^ 1 : byte)),
  );
  expect((await computed(file, 'damage')).rows).toEqual(rows);
  expect(await computed(file, 'b.csv')).toMatchObject({
    rows,
    warnings: [expect.stringContaining('will not be cached')],
  });
});

test('the cache forgets what does not fit', async () => {
  for (const key of [1, 2, 3]) {
    await new FeatureCache(join(folder, 'small'), '', silentReporter, 2500).write(
      key,
      new Uint8Array(1000),
    );
  }
  expect(entriesOf('small')).toHaveLength(2);
});

test('a flat baseline draws a warning, also from the cache, with the name of its copy', async () => {
  recording('flat.csv', () => 4200);
  copyFileSync(join(folder, 'flat.csv'), join(folder, 'same.csv'));
  for (const name of ['flat.csv', 'same.csv']) {
    const { warnings } = await computed(join(folder, name), 'flat', {}, 'one', 'fixed');
    expect(warnings).toContainEqual(
      expect.stringContaining(`${name}, F3 is flat, which spoils a calibration`),
    );
  }
  expect(entriesOf('flat')).toHaveLength(1);
});

test("a known layout's trial that is too short is skipped, where a manifest's is refused", async () => {
  const file = recording('events.csv');
  const warnings = [];
  const reporter = { ...silentReporter, warn: (message) => warnings.push(message) };
  const segment = { file, subject: 'S', trial: 'T', origin: 'events.tsv line 2', sampleRate: 128 };
  const source = await FeatureSource.open(await recipeLike('galvao-knn', { features }), segment, {
    reporter,
  });
  const windowsOf = async (startSeconds, endSeconds, skippable) =>
    (await source.float({ ...segment, startSeconds, endSeconds, skippable })).starts;
  expect([
    await windowsOf(0, 2, true),
    await windowsOf(24, 40, true),
    await windowsOf(31, 40, true),
  ]).toEqual([[], [24, 26], []]);
  expect(warnings.join()).toMatch(/gives 2 s .* skipped.*runs past the end/);
  await expect(windowsOf(0, 2)).rejects.toThrow('shorter than one 4 s window');
  await expect(windowsOf(24, 40)).rejects.toThrow('no stretch from 24 s');
});
