import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shapeOf } from '../../../host/learning/shrinking/shrinker.ts';
import { shrinkerFor } from '../../../host/learning/shrinking/shrinkers/registry.ts';
import { clusterRows } from '../../../host/learning/shrinking/prototypes/clusters.ts';
import { discriminants } from '../../../host/learning/shrinking/prototypes/discriminants.ts';
import { refinePrototypes } from '../../../host/learning/shrinking/prototypes/refine.ts';
import { FlashMeter } from '../../../host/learning/budget/flash-size.ts';
import { correlation } from '../../../host/learning/experiments/metrics.ts';
import { headSpecs, prepareHead } from '../../../host/learning/heads/heads.ts';
import { projectRows } from '../../../host/learning/algorithms/projection.ts';
import { nearestRows } from '../../../host/reference/neighbours.ts';
import { rowsOf } from '../../../host/learning/vectors.ts';
import { Random } from '../../../host/support/random.ts';
import { leakExperiment } from '../../helpers/leak.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { QUIET } from '../../helpers/experiments.ts';
import { KINDS, tablesOnly, withModel } from './support.ts';

const shape = (targets) => leakExperiment(scratchFolder(), { targets });
const experiments = [await shape({ as: 'exact' }), await shape({ as: 'quadrant' })];
const linearSvm = { kind: 'linear svm', model: { kind: 'svm', kernel: 'linear' } };

test.each([...KINDS, linearSvm])(
  'no variant of a $kind takes more than it is given',
  async ({ model }) => {
    const cases = [
      fc.constantFrom(...experiments),
      fc.integer({ min: 1, max: 40 }),
      fc.nat(),
      fc.nat(2000),
    ];
    const property = fc.asyncProperty(...cases, async (base, width, pick, spare) => {
      const experiment = withModel(base, model);
      const [spec] = headSpecs(experiment);
      const features = spec.features.slice(0, width);
      const { untrained, data } = prepareHead(
        experiment,
        experiment.examples,
        { ...spec, features },
        QUIET,
      );
      const variants = shrinkerFor(spec.model).variants(spec.model, shapeOf(data), spare);
      const variant = variants[pick % variants.length];
      const { projection, learned } = variant.fit(data, variant.minBytes + spare, false);
      const bytes = await new FlashMeter(experiment, tablesOnly).heads([
        { ...untrained, projection, learned },
      ]);
      expect(bytes - 12 * width).toBeLessThanOrEqual(variant.minBytes + spare);
    });
    await fc.assert(property, { numRuns: model.kind === 'cnn' ? 2 : 12 });
  },
);

/** Inputs of noise, and a rating that is a function of them. */
function noiseTable(rowCount, width, ratingOf) {
  const random = new Random(rowCount);
  const inputs = Float32Array.from({ length: rowCount * width }, () => random.normal());
  const targets = [{ classCount: 0, values: Float64Array.from(rowsOf(inputs, width), ratingOf) }];
  return { inputs, rowCount, features: [...Array(width).keys()].map(String), targets, ...QUIET };
}

test('the first discriminant is the direction that parts the answers', () => {
  const data = noiseTable(600, 12, (row) => Number(row[3] > row[7]));
  const wanted = data.features.map((_, input) => Number(input === 3) - Number(input === 7));
  expect(Math.abs(correlation(discriminants(data, 4).weights[0], wanted))).toBeGreaterThan(0.97);
});

test('clusters part unlike answers first', () => {
  const data = noiseTable(200, 4, (row) => Number(row[0] * row[1] > 0));
  expect([...clusterRows(data, 2).targets[0].values].sort()).toEqual([0, 1]);
});

test('refining betters the prototypes that it starts from, on new rows', () => {
  const ratingOf = (row) => Number(Math.abs(row[0] + row[1]) > 1);
  const [data, unseen] = [noiseTable(2000, 8, ratingOf), noiseTable(500, 8, ratingOf)];
  const scoreOf = ({ projection, rows }) => {
    const points = rowsOf(projectRows(projection, unseen).inputs, 4);
    const nearest = points.map((point) => nearestRows(rows.inputs, point, 1, 'euclidean')[0].row);
    return correlation(
      unseen.targets[0].values,
      nearest.map((row) => rows.targets[0].values[row]),
    );
  };
  const projection = discriminants(data, 4);
  const rows = clusterRows(projectRows(projection, data), 16);
  const refined = scoreOf(refinePrototypes(data, projection, rows));
  expect(refined).toBeGreaterThan(Math.max(scoreOf({ projection, rows }) + 0.2, 0.7));
});
