import { describe, expect, test } from 'vitest';
import { svmSchema } from '../../../codegen/plan/models.ts';
import { svm } from '../../../host/learning/learners/svm.ts';
import { KernelCache, onByteGrid } from '../../../host/learning/algorithms/svm/kernel.ts';
import { linearSvmWeights } from '../../../host/learning/algorithms/svm/linear-weights.ts';
import { decisionsOf } from '../../../host/learning/algorithms/svm/machines.ts';
import { problemsOf } from '../../../host/learning/algorithms/svm/problems.ts';
import { solve } from '../../../host/learning/algorithms/svm/smo.ts';
import { agreement, fitted, largestGap, readExpected, trainingSet } from './trees-svm-support.ts';

const { expected, train, test: unseen } = readExpected('svm');
const mixed = trainingSet(train.rows, [
  [0, train.ratings],
  [3, train.classes],
]);

describe.each(expected.cases)('with $settings', ({ settings, decisions, classes }) => {
  test('it decides as scikit-learn does', () => {
    const model = fitted(svm, settings, mixed);
    const ours = decisions.flatMap((_, row) => decisionsOf(model.learned, unseen.rows[row]));
    expect(largestGap(ours, decisions.flat())).toBeLessThan(0.01);
    expect(model.float(unseen.rows)[1].join('')).toBe(classes);
  });

  test('the quantized model follows the float one, out to the ends of the bytes', () => {
    const model = fitted(svm, settings, mixed);
    const extremes = unseen.rows
      .slice(0, 30)
      .map((row) => row.map((score) => (score < 0 ? -4 : 127 / 32)));
    svmSchema.parse(model.plan);
    for (const [rows, tolerance] of [
      [unseen.rows, 0.002],
      [extremes, 0.005],
    ]) {
      const [float, fixed] = [model.float(rows), model.fixed(rows)];
      expect(largestGap(fixed[0], float[0])).toBeLessThan(tolerance);
      expect(agreement(fixed[1], float[1])).toBeGreaterThanOrEqual(0.99);
    }
  });
});

test('a cubic model survives quantizing when artefacts raise all features at once', () => {
  const withArtefacts = (rows) =>
    rows.map((row, index) => row.map((score) => (index % 10 ? score / 2 : 3 + score / 4)));
  const data = trainingSet(withArtefacts(train.rows), [[0, train.ratings]]);
  const model = fitted(svm, { kernel: 'polynomial' }, data);
  const rows = withArtefacts(unseen.rows).map(onByteGrid);
  expect(largestGap(model.fixed(rows)[0], model.float(rows)[0])).toBeLessThan(0.02);
});

test('a linear model of ratings and two classes is stored as weights, with its intercept', () => {
  const data = trainingSet(train.rows, [
    [0, train.ratings],
    [2, train.classes.map((label) => label >> 1)],
  ]);
  const model = fitted(svm, { kernel: 'linear' }, data);
  const [float, fixed] = [model.float(unseen.rows), model.fixed(unseen.rows)];
  expect(model.plan.kind).toBe('network');
  expect(largestGap(fixed[0], float[0])).toBeLessThan(0.001);
  expect(fixed[1]).toEqual(float[1]);
});

describe.each(['linear', 'polynomial', 'rbf'])('the %s kernel', (kernel) => {
  test('gives a constant for one class or one rating', () => {
    const data = trainingSet(
      [[-1], [0], [1]],
      [
        [3, [1, 1, 1]],
        [0, [0.25, 0.25, 0.25]],
      ],
    );
    const model = fitted(svm, { kernel }, data);
    expect(model.float([[2]])).toEqual([[1], [expect.closeTo(0.25, 6)]]);
    expect(model.fixed([[2]])).toEqual([[1], [expect.closeTo(0.25, 3)]]);
  });

  test('gives the commoner class when every feature is constant', () => {
    const model = fitted(svm, { kernel, coef0: 0 }, trainingSet([[0], [0], [0]], [[2, [1, 0, 1]]]));
    expect([model.float([[0]]), model.fixed([[0]])]).toEqual([[[1]], [[1]]]);
  });

  test('never predicts a class that it has not seen', () => {
    const data = trainingSet(train.rows, [[4, train.classes.map((label) => (label ? 3 : 1))]]);
    expect(new Set(fitted(svm, { kernel }, data).fixed(unseen.rows)[0])).toEqual(new Set([1, 3]));
  });
});

test('a cache too small for the kernel matrix changes nothing', () => {
  const kernel = { kind: 'rbf', gamma: 0.1, coef0: 0, degree: 1 };
  const [problem] = problemsOf(mixed.targets[0], { c: 1, epsilon: 0.05, classWeight: 'equal' });
  expect(solve(problem, new KernelCache(kernel, train.rows, 1))).toEqual(
    solve(problem, new KernelCache(kernel, train.rows)),
  );
});

test('too many classes are refused', () => {
  expect(() => fitted(svm, {}, trainingSet([[0]], [[46, [0]]]))).toThrow(/1035 here.*1024/);
});

describe('linearSvmWeights', () => {
  test('gives the squared weights of LinearSVC', () => {
    const squares = linearSvmWeights(trainingSet(train.rows, [[3, train.classes]]), 0.1);
    expect(largestGap([...squares], expected.squaredWeights)).toBeLessThan(
      0.01 * Math.max(...squares),
    );
  });

  test('ranks first the two features that a rating follows', () => {
    const squares = linearSvmWeights(trainingSet(train.rows, [[0, train.ratings]]), 1);
    expect([...squares.keys()].sort((a, b) => squares[b] - squares[a]).slice(0, 2)).toEqual([0, 1]);
  });
});
