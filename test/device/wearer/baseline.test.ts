import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { openDataset } from '../../../host/data/open-dataset.ts';
import { writeSyntheticDataset } from '../../../host/data/synthetic/dataset.ts';
import { evaluate } from '../../../host/learning/evaluation/evaluate.ts';
import { prepareExperiment } from '../../../host/learning/experiments/experiment.ts';
import { zScores } from '../../../host/learning/scaling.ts';
import {
  foldBaseline,
  measureBaseline,
  relativeTo,
} from '../../../host/learning/calibration/baseline.ts';
import { editedManifest } from '../../helpers/manifests.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { QUIET, recipeLike } from '../../helpers/experiments.ts';

test('a baseline is the mean at rest, or the range', () => {
  const rest = [
    [1e5, 7],
    [3e5, 7],
    [8e5, 7],
  ];
  expect([...relativeTo(measureBaseline('mean', rest), [5e5, 9])]).toEqual([1e5, 2]);
  const range = measureBaseline('range', rest);
  expect([...relativeTo(range, [8e5, 7])]).toEqual([65536, 0]);
  expect(range.spans[1]).toBeGreaterThan(0);
});

test('a folded scaling gives the z-score of the calibrated feature, to a tenth of a level', () => {
  const code = fc.integer({ min: -(2 ** 21), max: 2 ** 21 });
  const [span, gain] = [
    fc.integer({ min: 2 ** 14, max: 2 ** 18 }),
    fc.integer({ min: 2 ** 12, max: 2 ** 16 }),
  ];
  fc.assert(
    fc.property(
      code,
      span,
      fc.integer({ min: -2e5, max: 2e5 }),
      gain,
      fc.integer({ min: -2e5, max: 2e5 }),
      (origin, span, centre, gain, step) => {
        const baseline = { origins: Int32Array.of(origin), spans: Int32Array.of(span) };
        const scaling = { centres: Int32Array.of(centre), gains: Int32Array.of(gain) };
        const [direct] = zScores(scaling, relativeTo(baseline, [origin + step]), [0]);
        const [folded] = zScores(foldBaseline(scaling, baseline), [origin + step], [0]);
        expect(Math.abs(direct - folded)).toBeLessThan(0.1 / 32);
      },
    ),
  );
});

describe('a dataset calibrates', async () => {
  const folder = scratchFolder();
  await writeSyntheticDataset(folder, {
    subjects: 3,
    trialsPerSubject: 4,
    seconds: 30,
    channels: ['F3', 'F4'],
  });
  const recipe = await recipeLike('galvao-knn', {
    windowSeconds: 6,
    features: [{ bands: ['alpha', 'beta'], names: ['activity'] }],
    calibration: { mode: 'mean', seconds: 10 },
  });
  const options = { ...QUIET, withFloat: true };
  const unbased = await prepareExperiment(recipe, await openDataset(folder), options);

  test("on the start of each subject's first trial, which is then not scored", () => {
    const firsts = unbased.examples.filter(({ window }) => window === 0);
    expect(firsts.map(({ seconds }) => seconds)).toEqual([10, 0, 0, 0, 10, 0, 0, 0, 10, 0, 0, 0]);
    expect(new Set(unbased.examples.map(({ baseline }) => baseline)).size).toBe(3);
  });

  test("on each trial's 3 s baseline, though a window has 6 s", async () => {
    const manifest = editedManifest(folder, 'short.csv', (rows) =>
      rows.flatMap((row) => [
        { ...row, start: 0, end: 3, role: 'baseline', valence: '', arousal: '' },
        { ...row, start: 3, end: 30 },
      ]),
    );
    const experiment = await prepareExperiment(recipe, await openDataset(manifest), options);
    expect(experiment.examples).toHaveLength(12 * 11);
    expect(new Set(experiment.examples.map(({ baseline }) => baseline)).size).toBe(12);
    // Each baseline is of its own trial, so what is left of a log power is well under an octave.
    const left = experiment.examples.flatMap(({ features }) =>
      [...features].map((code) => Math.abs(code) / 65536),
    );
    expect(left.reduce((a, b) => a + b) / left.length).toBeLessThan(0.8);
  });

  test('and enrolment is scored on later windows, beside the same windows without', async () => {
    const { evaluation: result } = await evaluate(unbased, {
      ...QUIET,
      split: 'subject',
      enrolSeconds: 8,
    });
    expect(result.windows).toBe(unbased.examples.length - 12 * 5);
    expect(result.targets.arousal.fixed.mae).toBeLessThan(
      result.enrolment.without.arousal.fixed.mae,
    );
    expect(result.targets.arousal.trivial).toEqual(result.enrolment.without.arousal.trivial);
    await expect(
      evaluate(unbased, { ...QUIET, split: 'blocked', enrolSeconds: 8 }),
    ).rejects.toThrow('--split subject');
    await expect(evaluate(unbased, { ...QUIET, enrolSeconds: 29 })).rejects.toThrow(
      'no window to score',
    );
  });
});
