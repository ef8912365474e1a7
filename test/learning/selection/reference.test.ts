// Against scikit-learn and SciPy, by way of expected/selection.py.

import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  criticalT,
  holmAdjusted,
  pairedTest,
  studentTails,
} from '../../../host/learning/evaluation/t-test.ts';
import { project } from '../../../host/learning/algorithms/projection.ts';
import { rowsOf } from '../../../host/learning/vectors.ts';
import { principalComponents } from '../../../host/learning/selection/pca.ts';
import { eliminateFeatures } from '../../../host/learning/selection/rfe.ts';
import { countToKeep } from '../../../host/learning/recipes/selection.ts';
import { largestGap, trainingSet } from '../learners/trees-svm-support.ts';

const expected = JSON.parse(readFileSync(new URL('expected/selection.json', import.meta.url)));
const rows = rowsOf(
  Float32Array.from(Buffer.from(expected.inputs, 'base64'), (level) => (level - 128) / 32),
  expected.ranking.length,
);
const data = trainingSet(rows, [[2, Buffer.from(expected.classes, 'base64')]]);

describe('RFE', () => {
  it("ranks every feature as scikit-learn's does", () => {
    for (let keep = 1; keep <= data.features.length; keep++) {
      expect(eliminateFeatures(data, { keep, step: 0, c: expected.c })).toEqual(
        data.features.filter((_, column) => expected.ranking[column] <= keep),
      );
    }
  });

  it('keeps the count asked for, whatever its step, and the lower index in a tie', () => {
    const flat = { ...data, inputs: data.inputs.map(() => 0) };
    expect(eliminateFeatures(flat, { keep: 3, step: 0.5, c: 1 })).toEqual(['x0', 'x1', 'x2']);
  });
});

describe('PCA', () => {
  it("gives scikit-learn's whitened components", () => {
    const projection = principalComponents(data, expected.components[0].length);
    expected.components.forEach((components, row) => {
      expect(largestGap(project(projection, rows[row]), components)).toBeLessThan(1e-5);
    });
  });

  it('stays finite on copies and constants, and has fewer components than rows', () => {
    const thin = [-1, 0, 2].map((value) => [value, value, 0, 0]);
    const { weights } = principalComponents(trainingSet(thin, []), 4);
    expect(weights).toHaveLength(2);
    expect(Math.max(...weights.flatMap((row) => [...row].map(Math.abs)))).toBeLessThanOrEqual(4);
  });
});

it('reads keep as a share below 1, and as a count from there', () => {
  expect([0.25, 0.0001, 1, 20, 999].map((keep) => countToKeep(keep, 352))).toEqual([
    88, 1, 1, 20, 352,
  ]);
});

describe('the t-test', () => {
  it("has SciPy's tails, however small", () => {
    for (const [t, degrees, p] of expected.tails) {
      expect(studentTails(-t, degrees) / p, `${t} at ${degrees}`).toBeCloseTo(1, 9);
      expect(criticalT(p, degrees), `${p} at ${degrees}`).toBeCloseTo(t, 4);
    }
  });

  it("has SciPy's t and p", () => {
    for (const { a, b, t, p } of expected.paired) {
      expect(pairedTest(a, b)).toMatchObject({ t: expect.closeTo(t, 9), p: expect.closeTo(p, 9) });
    }
  });

  it('has an answer where the differences do not vary', () => {
    expect(pairedTest([1, 2], [1, 2])).toMatchObject({ t: 0, p: 1 });
    expect(pairedTest([1, 2], [2, 3])).toMatchObject({ t: -Infinity, p: 0 });
  });

  it('gives a chance that falls as t grows', () => {
    const t = fc.double({ min: 0, max: 1e6, noNaN: true });
    fc.assert(
      fc.property(t, fc.integer({ min: 1, max: 200 }), (t, degrees) => {
        const [near, far] = [t, 1.1 * t + 0.01].map((at) => studentTails(at, degrees));
        return 0 <= far && far <= near && near <= 1;
      }),
    );
  });

  it("is corrected by Holm's steps", () => {
    expect(holmAdjusted([0.04, 0.01, 0.03, 0.6, 0.7])).toEqual(
      [0.12, 0.05, 0.12, 1, 1].map((p) => expect.closeTo(p, 12)),
    );
  });
});
