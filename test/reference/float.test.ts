import { expect, test } from 'vitest';
import { designPipeline } from '../../host/pipeline/design/design.ts';
import { featureNames } from '../../host/pipeline/pipeline.ts';
import { loadRecipe } from '../../host/learning/recipes/load.ts';
import { runFloat } from '../../host/pipeline/engines/float.ts';
import { EMOTIV, generatedEeg } from '../helpers/signals.ts';
import expected from './expected/galvao.json';

const pipeline = designPipeline(await loadRecipe('galvao-knn'), EMOTIV);
const signals = EMOTIV.map((_, channel) => generatedEeg(channel, 1024));

test('all 343 features of galvao-knn agree with SciPy and PyWavelets', () => {
  const names = featureNames(pipeline.plan);
  expect(names).toHaveLength(343);
  expect(names.toSorted()).toEqual(Object.keys(expected).sort());
  const rows = [...runFloat(pipeline, signals)];
  expect(rows).toHaveLength(3);
  rows.forEach((row, window) => {
    names.forEach((name, column) =>
      expect(row[column] / expected[name][window], name).toBeCloseTo(1, 6),
    );
  });
});

test('no window looks ahead', () => {
  const [whole] = runFloat(pipeline, signals);
  const [cut] = runFloat(
    pipeline,
    signals.map((samples) => samples.subarray(0, 512)),
  );
  expect(cut).toEqual(whole);
});

test('a flat signal gives zeros, not NaN', () => {
  const [row] = runFloat(
    pipeline,
    EMOTIV.map(() => new Float64Array(512).fill(4200)),
  );
  expect(new Set(row.map(Math.abs))).toEqual(new Set([0]));
});
