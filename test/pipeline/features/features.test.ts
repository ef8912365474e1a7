import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { butterworthBandPass } from '../../../host/reference/float/filter-design.ts';
import { filterSections } from '../../../host/reference/float/filters.ts';
import { mean, variance } from '../../../host/reference/float/statistics.ts';
import expected from '../../reference/expected/features.json';
import { generatedEeg, sine } from '../../helpers/signals.ts';
import { EVERY_FEATURE, floatRows, integerRows, pipelineWith } from './recipes.ts';

const pipeline = await pipelineWith(EVERY_FEATURE);
const eeg = (samples) => [0, 1, 2].map((channel) => generatedEeg(channel, samples));

test('the float features agree with SciPy, PyWavelets and NumPy', () => {
  const row = floatRows(pipeline, eeg(1024))[2];
  expect(Object.keys(row).sort()).toEqual(Object.keys(expected).sort());
  for (const name in row) expect(row[name] / expected[name], name).toBeCloseTo(1, 6);
});

test.each([1, 1000])('the integer features keep their tolerance at %d times EEG size', (gain) => {
  const signals = eeg(128 * 30).map((samples) =>
    samples.map((value) => Math.round((value - 4200) * gain * 32) / 32),
  );
  const floats = floatRows(pipeline, signals);
  integerRows(pipeline, signals).forEach((row, window) => {
    for (const name in row) {
      // A rounding can add or remove a pair of extrema.
      const tolerance = name.endsWith('oscillation') ? 0.05 : 0.005;
      const size = Math.abs(floats[window][name.replace('-F4', '')]);
      expect(Math.abs(row[name] - floats[window][name]) / size, name).toBeLessThan(tolerance);
    }
  });
});

test('a flat signal gives the same finite values in both references', () => {
  const flat = eeg(512).map((samples) => samples.fill(4200));
  const [[float], [integer]] = [floatRows(pipeline, flat), integerRows(pipeline, flat)];
  for (const name in float) expect(integer[name], name).toBeCloseTo(float[name], 3);
});

describe.each([
  ['float', floatRows],
  ['integer', integerRows],
])('%s features of signals with known answers', (_, rowsOf) => {
  test.each([1.2, 1.5, 1.8])("Higuchi's dimension of a Weierstrass curve of %d", async (wanted) => {
    // The terms slower than the window keep the curve self-similar up to the window's length.
    const curve = Float64Array.from({ length: 512 * 10 }, (_, i) => {
      let sum = 0;
      for (let k = -10; k < 50; k++)
        sum += 1.5 ** ((wanted - 2) * k) * Math.cos((2 * Math.PI * 1.5 ** k * i) / 512 + k * k);
      return 30 * sum;
    });
    const plain = await pipelineWith({ preprocessing: [], features: [{ names: ['higuchi'] }] }, [
      'Cz',
    ]);
    const dimensions = rowsOf(plain, [curve]).map((row) => row['Cz.higuchi']);
    expect(Math.abs(mean(dimensions) - wanted)).toBeLessThan(0.03);
  });

  test('a 10 Hz sine of 20 µV', async () => {
    const row = rowsOf(await pipelineWith({ ...EVERY_FEATURE, preprocessing: [] }, ['Cz']), [
      sine(10, 20, 1024),
    ])[2];
    expect(row['Cz.alpha.welchPower']).toBeCloseTo(200, 0);
    expect(row['Cz.alpha.stftPower']).toBeCloseTo(200, 0);
    expect(row['Cz.beta.welchPower']).toBeLessThan(0.01);
    expect(row['Cz.oscillation']).toBeCloseTo(128 / 20, 3);
    expect(row['Cz.differentialEntropy']).toBeCloseTo(Math.log(2 * Math.PI * Math.E * 200) / 2, 3);
  });
});

describe('Butterworth bands', () => {
  test('pass half the power at both edges, at any order', () => {
    const edge = fc.integer({ min: 1, max: 63 });
    fc.assert(
      fc.property(edge, edge, fc.integer({ min: 1, max: 6 }), (low, high, order) => {
        fc.pre(low < high);
        const sections = butterworthBandPass(low / 128, high / 128, order);
        // Q29 holds less than 4.
        expect(Math.max(...sections.flat().map(Math.abs))).toBeLessThan(4);
        for (const hz of [low, high]) {
          const settled = filterSections(sine(hz, 2, 4096), sections).subarray(-128);
          expect(variance(settled)).toBeCloseTo(1, 4);
        }
      }),
    );
  });

  test('that start afresh for each window match a filter that never stops', async () => {
    const changes = { ...EVERY_FEATURE, preprocessing: [], windowSeconds: 1, hopSeconds: 1 };
    const samples = generatedEeg(0, 128 * 20).map((value, _, all) => value - all[0]);
    const unbroken = filterSections(samples, butterworthBandPass(4 / 128, 8 / 128, 3));
    const features = [{ bands: ['theta'], names: ['activity'] }];
    floatRows(await pipelineWith({ ...changes, features }, ['Cz']), [samples]).forEach(
      (row, at) => {
        const wanted = variance(unbroken.subarray(128 * at, 128 * (at + 1)));
        expect(Math.abs(row['Cz.theta.activity'] / wanted - 1)).toBeLessThan(0.005);
      },
    );
  });
});
