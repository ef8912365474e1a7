import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scoreFolds } from '../../../host/learning/evaluation/scoring.ts';
import { mergeFolds } from '../../../host/learning/experiments/splits.ts';
import { STATES } from '../../../host/learning/target-names.ts';
import { budgetsBelow } from '../../../host/tasks/reporting/analysis/budgets.ts';
import { confusions } from '../../../host/tasks/reporting/analysis/confusion.ts';
import {
  errorsByFeature,
  errorsByKind,
} from '../../../host/tasks/reporting/analysis/feature-errors.ts';
import { planeOf } from '../../../host/tasks/reporting/analysis/plane.ts';
import { linearAxis, logAxis } from '../../../host/tasks/reporting/page/axis.ts';
import { html } from '../../../host/support/text/markup.ts';
import { confusionSection } from '../../../host/tasks/reporting/sections/confusion.ts';
import { planeSection } from '../../../host/tasks/reporting/sections/plane.ts';
import { summary } from '../../../host/tasks/reporting/sections/summary.ts';

const SCALE = { kind: 'rating', min: 1, max: 9, threshold: 4.5 };
const RATINGS = ['valence', 'arousal'].map((name) => ({ ...SCALE, name }));

/** A fold of windows given as [subject, truth, fixed]. The float model is always right. */
function fold(...windows) {
  const test = windows.map(([subject, truth]) => ({ trial: { subject }, truth }));
  const [float, fixed] = [1, 2].map((at) => windows.map((window) => window[at]));
  return { train: test, test, float, fixed };
}

const rating = fc.nat(16).map((step) => step / 16);
const point = fc.tuple(rating, rating);
const window = fc.tuple(fc.constantFrom('a', 'b', '__proto__'), point, point);
const folds = fc.array(
  fc.array(window, { minLength: 1 }).map((all) => fold(...all)),
  { minLength: 1 },
);

test("a matrix's diagonal is the evaluation's accuracy", () => {
  fc.assert(
    fc.property(folds, (outcomes) => {
      const scores = scoreFolds(RATINGS, outcomes);
      const windows = outcomes.flatMap(({ test }) => test).length;
      const matrices = confusions(RATINGS, outcomes);
      expect(matrices.map(({ name }) => name)).toEqual(Object.keys(scores));
      for (const { name, counts, disagreements } of matrices) {
        const hits = counts.reduce((sum, row, at) => sum + row[at], 0);
        expect(hits / windows).toBe(scores[name].fixed.accuracy);
        expect(disagreements).toBe(windows - hits);
      }
    }),
  );
});

test('rows are the truth, and valence runs across the plane', () => {
  const outcomes = [fold(['a', [1, 0], [0, 0.25]], ['a', [1, 0], [0.25, 0.25]])];
  expect(confusions(RATINGS, outcomes)[0].counts.flat()).toEqual([0, 0, 2, 0]);
  const plane = planeOf(RATINGS, outcomes);
  expect(plane.groups).toMatchObject([{ windows: 2, rated: [1, 0], predicted: [0.125, 0.25] }]);
  expect(plane.density[0][4]).toBe(1);
  expect(planeOf(RATINGS.slice(1), outcomes)).toBeUndefined();
});

test('classes of valence and arousal lie where they belong on the plane', () => {
  const distressed = STATES.indexOf('distressed');
  const { body } = planeSection({
    experiment: { targets: [{ kind: 'class', name: 'state', labels: STATES }] },
    outcomes: [fold(['a', [distressed], [distressed]], ['a', [distressed], [0]])],
    evaluation: { split: 'trial' },
  });
  const text = body.source.replace(/(<[^>]*>|\s)+/g, ' ');
  expect(text).toMatch(
    /high valence high arousal 50% distressed, of 2 – excited.*happy.*low arousal/,
  );
});

test('many different ratings are pooled, and many classes are listed', () => {
  const many = Array.from({ length: 100 }, (_, at) => [at / 99, (at % 10) / 9]);
  const { groups, pooled } = planeOf(RATINGS, [fold(...many.map((at) => ['a', at, at]))]);
  expect([pooled, groups.length]).toEqual([true, 16]);

  const labels = Array.from({ length: 256 }, (_, at) => `class ${at}`);
  const { body } = confusionSection({
    experiment: { targets: [{ kind: 'class', name: 'label', labels }] },
    outcomes: [fold(['a', [3], [200]])],
    evaluation: { split: 'trial', windows: 1 },
  });
  expect(body.source).toMatch(/class 3<\/th>\s*<td>1<\/td><td>0%<\/td><td>class 200</);
});

test('a known error is found in its feature, and a constant feature gives none', () => {
  const names = ['F3.alpha.mobility', 'F4.alpha.mobility', 'F3.flat'];
  const values = names.map((name) => ({ name, encoding: 'linear', unitExponent: 0 }));
  const plan = { values, features: [0, 1, 2] };
  const windows = [900, 1100].map((at) => ({ fixed: [at, at, 0], float: [at, at + 25, 0] }));
  expect(errorsByFeature(plan, windows)[0]).toMatchObject({
    name: 'F4.alpha.mobility',
    inSpreads: { median: 0.25, worst: 0.25 },
    relative: { worst: expect.closeTo(25 / 925, 6) },
  });
  expect(errorsByKind(plan, windows)).toMatchObject([
    { name: 'mobility', featureCount: 2, inSpreads: { worst: 0.25 } },
    { name: 'flat', inSpreads: undefined, relative: undefined },
  ]);
});

test('budgets descend from below the size of the model', () => {
  fc.assert(
    fc.property(fc.integer({ min: 2000, max: 50_000 }), fc.nat(3e7), (module, tables) => {
      const sizes = [module + tables, ...budgetsBelow(module, tables)];
      expect(sizes.length).toBeGreaterThan(1);
      sizes.slice(1).forEach((size, at) => expect(size).toBeLessThan(sizes[at]));
    }),
  );
});

test('merged folds hold every window out once, and never train on one that they hold out', () => {
  const all = Array.from({ length: 18 }, (_, at) => at);
  const merged = mergeFolds(
    all.map((at) => ({ train: all.toSpliced(at, 1), test: [at] })),
    5,
  );
  expect(merged).toHaveLength(5);
  expect(merged.flatMap(({ test }) => test).sort((a, b) => a - b)).toEqual(all);
  for (const { train, test } of merged)
    expect(train).toEqual(all.filter((at) => !test.includes(at)));
});

test('axes hold every value within a few ticks', () => {
  const values = (min, max) => fc.array(fc.double({ min, max, noNaN: true }), { minLength: 1 });
  const holds = ({ ticks }, all) => {
    expect(ticks[0].value).toBeLessThanOrEqual(Math.min(...all) + 1e-6);
    expect(ticks.at(-1).value).toBeGreaterThanOrEqual(Math.max(...all) - 1e-6);
    expect(ticks.length).toBeLessThanOrEqual(7);
  };
  fc.assert(fc.property(values(-1, 1), (all) => holds(linearAxis(all), all)));
  fc.assert(fc.property(values(1e-9, 1e7), (all) => holds(logAxis(all, 10, String), all)));
});

test('text cannot become markup, nor turn its neighbours round', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'<>"\'&a/\0\u202e') }), (text) => {
      expect(html`${[text]}`.source).toMatch(/^(&#\d+;|[a/\ufffd])*$/);
    }),
  );
});

test('a mismatch, and a baseline that inflates the scores, are said at the top', () => {
  const verification = { board: 'native', windows: 4, mismatches: 2 };
  const { source } = summary({
    evaluation: { split: 'subject', targets: {}, calibration: 'mean', delaySeconds: 3 },
    experiment: { dataset: { trials: [{ file: 'a.edf' }], baselines: [{ file: 'a.edf' }] } },
    modelBytes: 1,
    bounds: {},
    measured: { verification, status: { ramBytes: 1 }, how: 'run on the host' },
  });
  expect(source).toMatch(/inflates[^]*MISMATCH[^]*2 differences/);
  expect(source).not.toContain('Bit-exact');
});
