import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { additive, forest, tree } from '../../../host/learning/learners/trees.ts';
import { predictEnsembles, storeTree } from '../../../host/learning/algorithms/trees/ensemble.ts';
import { growTree, meanOf } from '../../../host/learning/algorithms/trees/grow.ts';
import { byteColumns } from '../../../host/learning/algorithms/trees/splitter.ts';
import { Random } from '../../../host/support/random.ts';
import { agreement, fitted, largestGap, readExpected, trainingSet } from './trees-svm-support.ts';

const { expected, train, test: unseen } = readExpected('trees');
const ratings = trainingSet(train.rows, [[0, train.ratings]]);
const classes = trainingSet(train.rows, [[3, train.classes]]);
const mixed = { ...ratings, targets: [...classes.targets, ...ratings.targets, ...classes.targets] };
const listed = unseen.rows.slice(0, expected.stumps.length);

function noise(rowCount, width) {
  const random = new Random(7);
  const column = (draw) => Array.from({ length: rowCount }, draw);
  const rows = column(() => Array.from({ length: width }, () => 6 * random.uniform() - 3));
  return { rows, ratings: column(() => random.uniform()), classes: column(() => random.below(2)) };
}

describe('against scikit-learn', () => {
  test.each([
    ['treeRatings', tree, { maxDepth: 6, minLeaf: 8 }, ratings],
    ['treeClasses', tree, { maxDepth: 4, minLeaf: 15 }, classes],
    ['stumps', additive, { maxDepth: 1, shrinkage: 0.5 }, ratings],
    ['boosted', additive, { minLeaf: 10 }, ratings],
  ])('%s predicts the same', (name, learner, settings, data) => {
    const [predicted] = fitted(learner, settings, data).float(listed);
    const clamped = expected[name].map((value) =>
      Math.min(Math.max(value, 0), data === classes ? 2 : 1),
    );
    expect(largestGap(predicted, clamped)).toBeLessThan(1e-6);
  });

  test('a tree with few leaves spends them on the same splits', () => {
    const grown = growTree(byteColumns(ratings), ratings.targets[0], {
      maxDepth: 64,
      minLeaf: 1,
      maxLeaves: 12,
    });
    const trees = [storeTree(grown, (node) => ({ sum: 0, value: meanOf(node) }))];
    const learned = { ensembles: [{ classCount: 0, base: 0, trees }] };
    const predicted = listed.flatMap((row) => predictEnsembles(learned, row));
    expect(largestGap(predicted, expected.bestFirst)).toBeLessThan(1e-6);
  });

  test('a forest scores as well on held-out rows', () => {
    const [rated] = fitted(forest, { maxLeaves: 1e6 }, ratings).float(unseen.rows);
    const rmse =
      Math.hypot(...rated.map((value, i) => value - unseen.ratings[i])) / Math.sqrt(rated.length);
    const accuracy = agreement(fitted(forest, {}, classes).float(unseen.rows)[0], unseen.classes);
    expect(Math.abs(rmse / expected.forestRmse - 1)).toBeLessThan(0.02);
    expect(Math.abs(accuracy - expected.forestAccuracy)).toBeLessThan(0.02);
  });
});

describe.each([
  ['tree', tree, {}],
  ['forest', forest, { trees: 20 }],
  ['additive', additive, {}],
])('%s', (_, learner, settings) => {
  test('beats the commonest class, and keeps its answers when quantized', () => {
    const model = fitted(learner, settings, mixed);
    const offGrid = unseen.rows.map((row) => row.map((score) => score * 0.99));
    const [float, fixed] = [model.float(offGrid), model.fixed(offGrid)];
    const commonest = Math.max(
      ...[0, 1, 2].map((label) =>
        agreement(
          unseen.classes,
          unseen.classes.map(() => label),
        ),
      ),
    );
    expect(agreement(float[0], unseen.classes)).toBeGreaterThan(commonest + 0.2);
    expect([fixed[0], fixed[2]]).toEqual([float[0], float[2]]);
    expect(largestGap(fixed[1], float[1])).toBeLessThan(1e-4);
  });

  test('splits neighbouring bytes between 0 and 1, beside a constant feature', () => {
    const rows = Array.from({ length: 40 }, (_, row) => [0, (16 + (row % 2)) / 32]);
    const model = fitted(
      learner,
      settings,
      trainingSet(rows, [[2, rows.map((_, row) => row % 2)]]),
    );
    const probes = [16, 16.49, 16.5, 17].map((level) => [0, level / 32]);
    expect(model.float(probes)).toEqual([[0, 0, 1, 1]]);
    expect(model.fixed(probes)).toEqual([[0, 0, 1, 1]]);
  });

  test('gives a constant for one class, one rating or constant features', () => {
    const data = trainingSet(
      [[0], [0], [0]],
      [
        [3, [2, 2, 2]],
        [0, [0.25, 0.25, 0.25]],
      ],
    );
    const model = fitted(learner, settings, data);
    expect(model.float([[1]])).toEqual([[2], [expect.closeTo(0.25, 6)]]);
    expect(model.fixed([[1]])).toEqual([[2], [0.25]]);
  });

  test('never predicts a class that it has not seen', () => {
    const data = trainingSet(train.rows, [[4, train.classes.map((label) => (label ? 3 : 1))]]);
    expect(new Set(fitted(learner, settings, data).fixed(unseen.rows)[0])).toEqual(new Set([1, 3]));
  });
});

test('the lower feature and the lower class win ties', () => {
  const data = trainingSet(
    [
      [-1, 1],
      [1, -1],
      [1, -1],
    ],
    [
      [0, [0.1, 0.7, 0.7]],
      [3, [0, 2, 1]],
    ],
  );
  expect(fitted(tree, {}, data).float([[1, 1]])).toEqual([[expect.closeTo(0.7, 6)], [1]]);
});

test('a full tree recalls any distinct rows, in both forms', () => {
  const level = fc.integer({ min: -128, max: 127 });
  const examples = fc.uniqueArray(fc.tuple(level, level, fc.nat(3)), {
    minLength: 1,
    maxLength: 60,
    selector: ([a, b]) => 256 * a + b,
  });
  fc.assert(
    fc.property(examples, (examples) => {
      const rows = examples.map(([a, b]) => [a / 32, b / 32]);
      const labels = examples.map(([, , label]) => label);
      const model = fitted(tree, {}, trainingSet(rows, [[4, labels]]));
      expect([model.float(rows), model.fixed(rows)]).toEqual([[labels], [labels]]);
    }),
  );
});

describe('a forest', () => {
  test('depends on its seed alone', () => {
    const grow = (seed) => fitted(forest, { trees: 3 }, { ...mixed, seed }).plan;
    expect(grow(1)).toEqual(grow(1));
    expect(grow(1)).not.toEqual(grow(2));
  });

  test('of more than 65,536 nodes fits a board by default, and says that it was cut short', () => {
    const { rows, ratings, classes } = noise(2000, 6);
    const warnings = [];
    const data = trainingSet(rows, [
      [2, classes],
      [0, ratings],
    ]);
    const model = fitted(
      forest,
      {},
      { ...data, reporter: { ...data.reporter, warn: (text) => warnings.push(text) } },
    );
    expect(model.plan.nodes.length).toBeGreaterThan(4 * 65_536);
    expect(model.plan.nodes.byteLength + model.plan.roots.byteLength).toBeLessThan(1.7e6);
    expect(warnings).toEqual([expect.stringContaining('140 leaves')]);
    const [float, fixed] = [model.float(rows.slice(0, 100)), model.fixed(rows.slice(0, 100))];
    expect(fixed[0]).toEqual(float[0]);
    expect(largestGap(fixed[1], float[1])).toBeLessThan(1e-4);
  });
});

test('too many trees, or too few leaves for them, are refused', () => {
  expect(() => fitted(forest, { trees: 30_000 }, mixed)).toThrow(/90000 trees.*Lower trees/);
  expect(() => fitted(additive, { rounds: 30_000 }, classes)).toThrow(/Lower rounds/);
  expect(() => fitted(forest, { maxLeaves: 999 }, ratings)).toThrow(/at least 1000 leaves/);
});
