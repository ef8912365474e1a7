import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { linear } from '../../../host/learning/learners/linear.ts';
import { affinePlan } from '../../../host/learning/algorithms/networks/affine.ts';
import {
  answers,
  fit,
  largestGap,
  problem,
  randomRows,
  runPlan,
  score,
  sklearn,
  sklearnProblem,
} from './network-fixtures.ts';

describe('the linear learner', () => {
  it.each(['equal', 'balanced'])(
    "finds scikit-learn's coefficients with class weight %s",
    (classWeight) => {
      const { l2, ridge, [classWeight]: logistic } = sklearn.linear;
      const { weights, biases } = fit(linear, { l2, classWeight }, sklearnProblem().data);
      const rows = weights.map((row, output) => [...row, biases[output]]);
      expect(largestGap(rows[0], ridge[0])).toBeLessThan(1e-7);
      expect(
        largestGap(
          rows[1],
          rows[1].map(() => 0),
        ),
      ).toBe(0);
      expect(largestGap(rows[2], logistic.two[0])).toBeLessThan(1e-4);
      expect(largestGap(rows.slice(3).flat(), logistic.three.flat())).toBeLessThan(1e-4);
    },
  );

  it('converges on separable classes with twin and constant inputs at the least penalty', () => {
    const rows = randomRows(300, 2).map(([a, b]) => [a, a, b, 0]);
    const task = problem(
      rows,
      [
        [2, rows.map(([a]) => Number(a > 0))],
        [0, rows.map((row) => 0.5 + row[2] / 10)],
      ],
      200,
    );
    const reporter = { progress: vi.fn(), warn: vi.fn() };
    const [classes, ratings] = answers(
      linear,
      fit(linear, { l2: 1e-6 }, { ...task.data, reporter }),
      task,
    );
    expect(reporter.warn).not.toHaveBeenCalled();
    expect(score(2, classes.float, task.truths[0])).toBeGreaterThan(0.97);
    expect(largestGap(ratings.float, task.truths[1])).toBeLessThan(1e-6);
  });

  it.each([3, 131])('clips %d inputs alike in floats and in integers', (width) => {
    const rows = randomRows(400, width);
    const task = problem(rows, [[0, rows.map((row) => 0.5 + row.at(-1) / 10)]], 300);
    const learned = fit(linear, { l2: 1, clip: 0.51 }, task.data);
    const rate = (score) => linear.predict(learned, new Float32Array(width).fill(score))[0];
    expect(rate(3)).toBe(rate(0.5));
    expect(rate(0.4)).not.toBe(rate(0.5));
    const [{ float, fixed }] = answers(linear, learned, task);
    expect(score(0, float, task.truths[0])).toBeGreaterThan(0.7);
    expect(largestGap(float, fixed)).toBeLessThan(0.01);
  });

  it('keeps its scores in integers with many correlated inputs', () => {
    const rows = randomRows(2500, 150, 0.98);
    const signal = rows.map((row) =>
      row.reduce((sum, value, i) => sum + (i % 2 ? value : -value), 0),
    );
    const task = problem(
      rows,
      [
        [0, signal.map((value) => 0.5 + value / 16)],
        [2, signal.map((value, row) => Number(value + Math.sin(row) > 0))],
      ],
      1000,
    );
    answers(linear, fit(linear, {}, task.data), task).forEach(({ float, fixed }, target) => {
      const scoreOf = (answers) => score(task.classCounts[target], answers, task.truths[target]);
      expect(scoreOf(float)).toBeGreaterThan(0.75);
      expect(Math.abs(scoreOf(fixed) - scoreOf(float))).toBeLessThan(0.01);
    });
  });

  it('refuses stored weights that do not match the targets', () => {
    const learned = fit(linear, {}, sklearnProblem().data);
    expect(linear.learned.safeParse({ ...learned, classCounts: [0] }).success).toBe(false);
  });
});

describe('an affine plan', () => {
  it('follows the float function on any bytes, at any scale of weights', () => {
    const term = fc.record({
      weight: fc.double({ min: -1, max: 1, noNaN: true }),
      level: fc.integer({ min: -128, max: 127 }),
    });
    fc.assert(
      fc.property(
        fc.array(term, { minLength: 1, maxLength: 60 }),
        fc.integer({ min: -30, max: 3 }),
        (terms, exponent) => {
          const weights = Float64Array.from(terms, ({ weight }) => weight * 2 ** exponent);
          const input = terms.map(({ level }) => level / 32);
          const bias = 0.3 - weights.reduce((sum, weight, i) => sum + weight * input[i], 0);
          const reach = weights.reduce((sum, weight) => sum + 4 * Math.abs(weight), Math.abs(bias));
          const [rating] = runPlan(affinePlan([weights], [bias], [0]), [0], input);
          expect(Math.abs(rating - 0.3)).toBeLessThan(reach / 8000 + 2 ** -14);
        },
      ),
    );
  });

  it('keeps weights too small for eight bits beside a large one', () => {
    const weights = Float64Array.of(1, ...Array(100).fill(0.003));
    const [rating] = runPlan(affinePlan([weights], [0.1], [0]), [0], [0, ...Array(100).fill(2)]);
    expect(rating).toBeCloseTo(0.7, 2);
  });

  it('settles near ties as floats do, and exact ones for the lower class', () => {
    const winner = (bias) =>
      runPlan(affinePlan([Float64Array.of(1), Float64Array.of(-1)], [0, bias], [2]), [2], [1])[0];
    expect([1.998, 2, 2.002].map(winner)).toEqual([0, 0, 1]);
  });

  it('never picks a class whose bias is -Infinity', () => {
    const plan = affinePlan([Float64Array.of(-9), Float64Array.of(5)], [-Infinity, -100], [2]);
    expect(runPlan(plan, [2], [-4])).toEqual([1]);
  });
});
