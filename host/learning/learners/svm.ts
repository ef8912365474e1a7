import { z } from 'zod';
import { defineLearner } from '../learner.ts';
import type { Kernel } from '../algorithms/svm/kernel.ts';
import { machinesSchema, predictMachines, trainMachines } from '../algorithms/svm/machines.ts';
import { DEFAULT_EPSILON } from '../algorithms/svm/problems.ts';
import { quantizeMachines } from '../algorithms/svm/quantize.ts';

const settings = z.strictObject({
  kind: z.literal('svm'),
  kernel: z
    .enum(['linear', 'polynomial', 'rbf'])
    .default('rbf')
    .describe(
      'How windows x and v are compared: x·v, (gamma x·v + coef0)^degree or exp(-gamma |x - v|²).',
    ),
  c: z
    .number()
    .positive()
    .max(10_000)
    .default(1)
    .describe(
      'The cost of a training error. A higher one fits the training data more closely, and trains more slowly.',
    ),
  // A higher degree has a wider range than the board's 32-bit arithmetic can hold.
  degree: z.int().min(1).max(5).default(3).describe('The power of the polynomial kernel.'),
  gamma: z
    .union([z.literal('auto'), z.number().min(1e-5).max(100)])
    .default('auto')
    .describe(
      'The scale of the polynomial and RBF kernels. "auto" is 1 over the number of features.',
    ),
  coef0: z
    .number()
    .min(-100)
    .max(100)
    .default(1)
    .describe('The constant of the polynomial kernel.'),
  epsilon: z
    .number()
    .min(0)
    .max(0.5)
    .default(DEFAULT_EPSILON)
    .describe('The error in a rating that costs nothing, as a share of its scale.'),
  classWeight: z
    .enum(['equal', 'balanced'])
    .default('equal')
    .describe('"balanced" makes an error cost more the rarer its class is.'),
});

/** One-against-one classifiers for classes, and epsilon-SVR for a rating. */
export const svm = defineLearner({
  settings,
  learned: machinesSchema.extend({ kind: settings.shape.kind }),

  fit(settings, data) {
    const kernel = kernelOf(settings, data.features.length);
    return { kind: settings.kind, ...trainMachines(kernel, settings, data) };
  },

  predict: predictMachines,
  quantize: quantizeMachines,
});

function kernelOf(
  { kernel, gamma, coef0, degree }: z.infer<typeof settings>,
  featureCount: number,
): Kernel {
  if (kernel === 'linear') return { kind: 'polynomial', gamma: 1, coef0: 0, degree: 1 };
  return { kind: kernel, gamma: gamma === 'auto' ? 1 / featureCount : gamma, coef0, degree };
}
