import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Adam } from '../../../host/learning/algorithms/networks/adam.ts';
import { batchLoss } from '../../../host/learning/algorithms/networks/training.ts';
import { Network } from '../../../host/learning/algorithms/networks/network.ts';
import { Workspace } from '../../../host/learning/algorithms/networks/workspace.ts';
import { Random } from '../../../host/support/random.ts';
import { problem, randomRows } from './network-fixtures.ts';

describe('the matrix multiply', () => {
  it('gives the bits of a plain loop for any shape, and writes nothing else', () => {
    const size = fc.integer({ min: 0, max: 23 });
    fc.assert(
      fc.property(size, size, size, fc.boolean(), (rows, columns, inner, transposed) => {
        const [start, stride] = [3, 25];
        const workspace = new Workspace([700, 700, 700]);
        const random = new Random(rows);
        for (const values of workspace.arrays) values.set(values.map(() => random.normal()));
        const [c, a, b] = workspace.arrays.map((values) => ({ values, start, stride }));
        const at = (row, column) => start + row * stride + column;
        const expected = c.values.slice();
        for (let i = 0; i < rows; i++) {
          for (let j = 0; j < columns; j++) {
            for (let k = 0; k < inner; k++) {
              expected[at(i, j)] += Math.fround(
                a.values[transposed ? at(k, i) : at(i, k)] * b.values[at(k, j)],
              );
            }
          }
        }
        workspace.addProduct(c, a, b, { rows, columns, inner, transposeA: transposed });
        expect([...c.values]).toEqual([...expected]);
      }),
    );
  });

  it('refuses more memory than its limit', () => {
    expect(() => new Workspace([2 ** 29])).toThrow(/2048 MiB.*Lower batchSize/);
  });
});

describe('backpropagation', () => {
  const convolution = (kernel) => ({ kind: 'convolution', kernel, units: 3 });

  // A layer's input gradient shows only in the parameters of a layer before it.
  it.each([
    [
      'dense layers',
      [
        { kind: 'dense', units: 9 },
        { kind: 'dense', units: 5 },
      ],
    ],
    ['odd kernels', [convolution(3), convolution(5)]],
    ['even kernels', [convolution(2), convolution(4)]],
    ['pooling', [convolution(3), { kind: 'maxPool' }]],
  ])('matches numerical gradients through %s', (_, body) => {
    const rows = [0, 1, 2];
    const { data } = problem(randomRows(3, 39), [
      [0, [0.2, 0.9, 0.4]],
      [3, [2, 0, 1]],
    ]);
    const cells = Int16Array.from({ length: 40 }, (_, cell) => cell - 1);
    const layers = [...body, { kind: 'dense', units: 4 }];
    const network = new Network({ height: 4, width: 5, cells, layers }, 4);
    const random = new Random(3);
    for (const { values } of network.parameters)
      values.set(values.map(() => 0.2 * random.normal()));
    const loss = () => {
      network.forward(data.inputs, 39, rows);
      return batchLoss(network.output, data.targets, rows);
    };
    // Twice, to show that nothing is left over from the step before.
    for (let pass = 0; pass < 2; pass++) {
      loss();
      network.backward(rows.length);
    }

    const nudge = 2 ** -11;
    for (const { values, gradient } of network.parameters.filter(({ values }) => values.length)) {
      expect(Math.max(...gradient.map(Math.abs))).toBeGreaterThan(0.03);
      values.slice().forEach((value, index) => {
        const [above, below] = [nudge, -nudge].map((change) => {
          values[index] = value + change;
          return loss();
        });
        values[index] = value;
        expect(Math.abs((above - below) / (2 * nudge) - gradient[index])).toBeLessThan(1e-3);
      });
    }
  });
});

describe('Adam', () => {
  it('first moves by the learning rate, and decays weights but not biases', () => {
    const parameters = { values: Float32Array.of(1, 1, 1), gradient: Float32Array.of(-30, 0, 0) };
    new Adam(parameters, 2).step(0.1, 0.5);
    expect([...parameters.values]).toEqual(
      [1.05, 0.95, 1].map((value) => expect.closeTo(value, 5)),
    );
  });
});
