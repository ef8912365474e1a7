import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findHum } from '../../../host/data/recordings/mains.ts';
import { parseRecipe } from '../../../host/learning/recipes/load.ts';
import { FeatureCache } from '../../../host/pipeline/extraction/feature-cache.ts';
import { FeatureSource } from '../../../host/pipeline/extraction/feature-source.ts';
import { mainsWarning } from '../../../host/pipeline/extraction/mains-warning.ts';
import { Random } from '../../../host/support/random.ts';
import { writeTree } from '../../data/datasets/support.ts';
import { collectingReporter } from '../../data/formats/fixtures.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { sine } from '../../helpers/signals.ts';
import { TINY_RECIPE } from '../../helpers/tiny.ts';

/** Noise of 10 µV on an offset, with a tone. */
function channel(random, sampleRate, seconds, hz, amplitude) {
  const tone = sine(hz, amplitude, seconds * sampleRate, sampleRate);
  return { sampleRate, microvolts: tone.map((value) => 4200 + value + 10 * random.normal()) };
}

const notchedAt = (notches, changes = {}) =>
  parseRecipe(
    {
      ...TINY_RECIPE,
      version: 1,
      preprocessing: notches.map((hz) => ({ step: 'notch', hz })),
      ...changes,
    },
    'tiny',
  );

test('hum is measured at any rate that holds it, though the mains is a little off', () => {
  const rates = fc.constantFrom(125, 128, 160, 250, 256, 500, 1000);
  fc.assert(
    fc.property(
      fc.nat(),
      rates,
      fc.constantFrom(50, 60),
      fc.constantFrom(-0.2, 0, 0.2),
      (seed, rate, mainsHz, error) => {
        const hum = findHum([channel(new Random(seed), rate, 20, mainsHz + error, 20)]);
        expect(hum).toMatchObject({ mainsHz, apparentHz: mainsHz });
        expect(Math.abs(hum.microvolts - 20)).toBeLessThan(3);
      },
    ),
    { numRuns: 40 },
  );
});

test('noise and rhythms are no hum, however short the recording', () => {
  const rates = fc.constantFrom(64, 100, 128, 250);
  fc.assert(
    fc.property(
      fc.nat(),
      rates,
      fc.integer({ min: 1, max: 20 }),
      fc.constantFrom(4, 10, 14, 20),
      (seed, rate, seconds, hz) => {
        expect(findHum([channel(new Random(seed), rate, seconds, hz, 50)])).toBeUndefined();
      },
    ),
    { numRuns: 300 },
  );
});

test('a low rate folds the hum, and a flat channel or one with holes hides nothing', () => {
  const random = new Random(1);
  const [humming, holed] = [30, 0].map((size) => channel(random, 100, 30, 60, size));
  holed.microvolts.fill(NaN, 500, 2000);
  const flat = { sampleRate: 100, microvolts: new Float64Array(3000) };
  expect(findHum([flat, holed, humming])).toMatchObject({ mainsHz: 60, apparentHz: 40 });
  expect(findHum([flat])).toBeUndefined();
});

const hum = (file, mainsHz, changes = {}) => ({
  file,
  mainsHz,
  apparentHz: mainsHz,
  microvolts: 20,
  ...changes,
});

test.each([
  [
    [50],
    [hum('a', 60), hum('b', 60)],
    /at 60 Hz in a and 1 more, but .* at 50 Hz.* Give --mains 60\.$/,
  ],
  [[60], [hum('a', 50)], /Give --mains 50\.$/],
  [
    [50],
    [hum('a', 50), hum('b', 60)],
    /50 Hz in a, and at 60 Hz in b.* Add { "step": "notch", "hz": 60 } to/,
  ],
  [[], [hum('a', 50)], /has no notch.* Add { "step": "notch", "hz": 50 } to/],
  [
    [60],
    [hum('a', 60, { apparentHz: 40 })],
    /folds to 40 Hz.* Add { "step": "notch", "hz": 40 } to/,
  ],
])('notches at %j get their remedy (%#)', (notches, hums, message) => {
  expect(mainsWarning(notchedAt(notches), hums)).toMatch(message);
});

test.each([
  ['under its notch', notchedAt([60]), [hum('a', 60)]],
  ['of both kinds under two notches', notchedAt([50, 60]), [hum('a', 50), hum('b', 60)]],
  ['that resampling removes', notchedAt([], { sampleRate: 64 }), [hum('a', 60)]],
  ['that is faint', notchedAt([50]), [hum('a', 60, { microvolts: 0.5 })]],
])('hum %s gets no warning', (_, recipe, hums) => {
  expect(mainsWarning(recipe, hums)).toBeUndefined();
});

const folder = scratchFolder();

test('a dataset gets one warning, and gets it again from the cache', async () => {
  const random = new Random(1);
  const segments = ['a.csv', 'b.csv', 'c.csv'].map((name) => {
    writeTree(folder, { [name]: `F3\n${channel(random, 250, 10, 60, 20).microvolts.join('\n')}` });
    return { file: join(folder, name), subject: 'ana', trial: name, sampleRate: 250, origin: name };
  });
  for (const pass of ['computed', 'cached']) {
    const reporter = collectingReporter();
    const cache = new FeatureCache(join(folder, 'cache'), 'test', reporter);
    const source = await FeatureSource.open(notchedAt([50]), segments[0], { cache, reporter });
    for (const part of [segments.slice(0, 2), segments.slice(2)])
      for await (const { float } of source.each(part, ['float']))
        expect(float.rows).toHaveLength(5);
    expect(reporter.warnings, pass).toEqual([
      expect.stringMatching(/a.csv and 1 more.*--mains 60/),
    ]);
  }
});
