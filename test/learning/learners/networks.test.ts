import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { networkSchema } from '../../../codegen/plan/models.ts';
import { cnn, mlp } from '../../../host/learning/learners/networks.ts';
import { linear } from '../../../host/learning/learners/linear.ts';
import { layOutOnGrid } from '../../../host/learning/algorithms/networks/grid.ts';
import { decodeContainer, encodeContainer } from '../../../host/support/container.ts';
import { InputError } from '../../../host/support/errors.ts';
import {
  answers,
  fit,
  largestGap,
  problem,
  randomRows,
  score,
  sklearn,
  sklearnProblem,
} from './network-fixtures.ts';

const FEATURES = ['F3', 'F4', 'O1'].flatMap((site) => [
  `${site}.alpha.power`,
  `${site}.beta.power`,
]);
const ROWS = randomRows(500, FEATURES.length);
const onScalp = (targets) =>
  problem(
    ROWS,
    targets.map(([classCount, truthOf]) => [classCount, ROWS.map(truthOf)]),
    200,
    FEATURES,
  );
const QUICK = { epochs: 8, batchSize: 16, learningRate: 0.005 };

describe.each([
  ['linear', linear, { l2: 1 }],
  ['mlp', mlp, { ...QUICK, hidden: [24, 12] }],
  ['cnn', cnn, { ...QUICK, width: 0.03 }],
])('the %s learner', (_, learner, settings) => {
  it('learns ratings and classes together, and its integer form follows it', () => {
    // Both targets lie off centre, so neither can be learned without biases.
    const task = onScalp([
      [0, (row) => 0.8 + 0.03 * (row[0] - row[5])],
      [3, (row) => Number(row[2] > 0.2) + Number(row[2] > 1)],
    ]);
    const learned = fit(learner, settings, task.data);
    expect(networkSchema.safeParse(learner.quantize(learned)).error).toBeUndefined();
    const [ratings, classes] = answers(learner, learned, task);
    expect(score(0, ratings.float, task.truths[0])).toBeGreaterThan(0.9);
    expect(largestGap(ratings.float, task.truths[0])).toBeLessThan(0.1);
    expect(largestGap(ratings.fixed, ratings.float)).toBeLessThan(0.005);
    expect(score(3, classes.float, task.truths[1])).toBeGreaterThan(0.85);
    expect(score(3, classes.fixed, classes.float)).toBeGreaterThan(0.98);
  });

  it('answers only with what it saw, also after being stored', () => {
    const task = onScalp([
      [3, () => 1],
      [4, (row) => (row[0] > 0 ? 3 : 1)],
      [0, () => 0.25],
    ]);
    const stored = encodeContainer('model', { learned: fit(learner, settings, task.data) });
    const { learned } = decodeContainer(
      'model',
      stored,
      'test',
      z.object({ learned: learner.learned }),
    );
    const [one, some, rating] = answers(learner, learned, task);
    for (const form of ['float', 'fixed']) {
      expect(new Set(one[form])).toEqual(new Set([1]));
      expect(new Set(some[form])).toEqual(new Set([1, 3]));
      expect(new Set(rating[form])).toEqual(new Set([0.25]));
    }
  });

  it('keeps ratings within 0 to 1', () => {
    const task = onScalp([[0, (row) => Number(row[0] > 0)]]);
    const [{ float, fixed }] = answers(learner, fit(learner, settings, task.data), task);
    for (const form of [float, fixed])
      expect([Math.min(...form), Math.max(...form)]).toEqual([0, 1]);
  });

  it('learns the commonest class from constant inputs', () => {
    const rows = ROWS.map((row) => row.map(() => 0));
    const task = problem(
      rows.slice(0, 201),
      [[2, rows.map((_, row) => Number(row % 4 > 0))]],
      200,
      FEATURES,
    );
    expect(answers(learner, fit(learner, settings, task.data), task)).toEqual([
      { float: [1], fixed: [1] },
    ]);
  });

  it('describes every setting', () => {
    const bare = Object.entries(learner.settings.shape).filter(([, field]) => !field.description);
    expect(bare.map(([name]) => name)).toEqual(['kind']);
  });
});

describe('the perceptron', () => {
  it.each(['rating', 'two', 'three'])(
    "scores as scikit-learn's does on held-out rows: %s",
    (name) => {
      const task = sklearnProblem([name]);
      const scores = Array.from({ length: 8 }, (_, seed) => {
        const learned = fit(
          mlp,
          { ...sklearn.mlp.settings, weightDecay: 0 },
          { ...task.data, seed },
        );
        const predicted = task.heldOut.map((input) => mlp.predict(learned, input)[0]);
        return score(task.classCounts[0], predicted, task.truths[0]);
      });
      const mean = scores.reduce((sum, value) => sum + value) / scores.length;
      expect(Math.abs(mean - sklearn.mlp[name])).toBeLessThan(0.015);
    },
  );

  it('depends on the seed alone', () => {
    const train = (seed) =>
      fit(mlp, { hidden: [8], epochs: 2 }, { ...sklearnProblem().data, seed });
    expect(train(1)).toEqual(train(1));
    expect(train(1)).not.toEqual(train(2));
  });

  it('lowers the highest activation until no sum can overflow', () => {
    const learned = fit(mlp, { hidden: [2048, 4], epochs: 1 }, sklearnProblem().data);
    const { layers } = mlp.quantize(learned);
    expect(layers[0].high).toBeLessThan(32767);
    layers.forEach(({ weights, biases }, index) => {
      const fanIn = weights.length / biases.length;
      const largestInput = index ? layers[index - 1].high : 128;
      biases.forEach((bias, unit) => {
        const row = weights.subarray(unit * fanIn, (unit + 1) * fanIn);
        const worst = row.reduce(
          (sum, weight) => sum + Math.abs(weight) * largestInput,
          Math.abs(bias),
        );
        expect(worst).toBeLessThan(2 ** 31);
      });
    });
  });

  it('refuses stored weights that do not match the layers', () => {
    const learned = fit(mlp, { hidden: [8], epochs: 1 }, sklearnProblem().data);
    learned.network.parameters[0] = new Float32Array(3);
    expect(mlp.learned.safeParse(learned).error.message).toMatch(/do not match its layers/);
  });

  it('says so when training diverges', () => {
    const settings = { hidden: Array(16).fill(512), learningRate: 1, weightDecay: 0, epochs: 1 };
    expect(() => fit(mlp, settings, sklearnProblem().data)).toThrow(/diverged.*learningRate/);
  });
});

describe('the convolutional network', () => {
  it("has the paper's layers at width 1", () => {
    const { data } = problem([[1]], [[2, [0]]], 1, ['Cz.alpha.power']);
    const { layers } = fit(cnn, { width: 1, epochs: 1 }, data).network.architecture;
    expect(layers.map((layer) => Object.values(layer).join(' '))).toEqual([
      'convolution 5 256',
      'convolution 5 256',
      'maxPool',
      'convolution 4 128',
      'maxPool',
      'dense 64',
      'dense 2',
    ]);
  });

  it('places electrodes front to back and left to right', () => {
    const { cells, width } = layOutOnGrid(['FP1.power', 'T8.power', 'Oz.power']);
    const places = [0, 1, 2].map((input) => cells.indexOf(input));
    expect(places.map((cell) => ({ row: Math.floor(cell / width), column: cell % width }))).toEqual(
      [
        { row: 0, column: 3 },
        { row: 3, column: 8 },
        { row: 7, column: 4 },
      ],
    );
    for (const feature of ['AF7.power', '..power'])
      expect(() => layOutOnGrid([feature])).toThrow('has no place');
  });

  it('gives each suffix a plane, and leaves other cells empty', () => {
    const { cells } = layOutOnGrid(['F7.alpha.power', 'F7.beta.power', 'AF3.beta.power']);
    expect(cells.length).toBe(8 * 9 * 2);
    expect([...cells.entries()].filter(([, input]) => input >= 0)).toEqual([
      [5, 2],
      [18, 0],
      [19, 1],
    ]);
  });

  it.each(['F3-F4', 'EXG1'])('refuses %s, which has no place', (name) => {
    const layOut = () => layOutOnGrid(['F3.alpha.power', `${name}.alpha.power`]);
    expect(layOut).toThrow(InputError);
    expect(layOut).toThrow(new RegExp(`no place for ${name}\\..*--channels`));
  });
});
