// Trains an SVM model and predicts with it in floating point. A model has several machines (one for
// each rating, and one for each pair of classes), which share one set of support vectors.

import { z } from 'zod';
import { count } from '../../../../codegen/plan/fields.ts';
import { vote } from '../../../reference/neighbours.ts';
import { InputError } from '../../../support/errors.ts';
import { float32s, float64s, type TrainingSet, classCountsOf } from '../../learner.ts';
import { type Kernel, KernelCache, kernelSchema, onByteGrid, similarity } from './kernel.ts';
import { rowsOf } from '../../vectors.ts';
import { type Costs, problemsOf } from './problems.ts';
import { solve } from './smo.ts';
import { clamp } from '../../../reference/integer/arithmetic.ts';

const MAX_MACHINES = 1024;
const MAX_VECTORS = 65_535;

const machine = z.strictObject({
  target: count,
  /** One for every support vector. */
  coefficients: float64s,
  bias: z.number(),
  /** A decision above zero votes for the first. Without classes, the decision is a rating. */
  classes: z.tuple([count, count]).optional(),
});

export const machinesSchema = z.strictObject({
  kernel: kernelSchema,
  /** For each target, 0 for a rating. */
  classCounts: z.array(count),
  /** The support vectors in row-major order, rounded as bytes would be. There is at least one. */
  vectors: float32s,
  machines: z.array(machine).min(1),
});

export type Machine = z.infer<typeof machine>;
export type Machines = z.infer<typeof machinesSchema>;

export function trainMachines(kernel: Kernel, costs: Costs, data: TrainingSet): Machines {
  const classCounts = classCountsOf(data.targets);
  const total = machineCount(classCounts);
  if (total > MAX_MACHINES) {
    throw new InputError(
      `An SVM needs a machine for each pair of classes: ${total} here, and the limit is ${MAX_MACHINES}. Merge some classes, or choose another model.`,
    );
  }
  const width = data.features.length;
  const points = rowsOf(onByteGrid(data.inputs), width);
  const cache = new KernelCache(kernel, points);
  let allConverged = true;
  const machines = data.targets.flatMap((column, target): Machine[] => {
    const problems = problemsOf(column, costs);
    if (!problems.length) {
      const only = column.values[0];
      return [
        { target, coefficients: new Float64Array(points.length), bias: 1, classes: [only, only] },
      ];
    }
    return problems.map((problem) => {
      const solution = solve(problem, cache);
      allConverged &&= solution.converged;
      const coefficients = new Float64Array(points.length);
      problem.rows.forEach((row, i) => (coefficients[row] += solution.coefficients[i]));
      const { classes } = problem;
      return { target, coefficients, bias: solution.bias, ...(classes && { classes }) };
    });
  });
  if (!allConverged) {
    data.reporter.warn('The SVM reached its limit of steps before it converged. Lower c.');
  }

  const support = supportRows(machines, points.length);
  const vectors = new Float32Array(support.length * width);
  support.forEach((row, place) => vectors.set(points[row], place * width));
  return {
    kernel,
    classCounts,
    vectors,
    machines: machines.map((machine) => ({
      ...machine,
      coefficients: Float64Array.from(support, (row) => machine.coefficients[row]),
    })),
  };
}

export function decisionsOf(
  { kernel, vectors, machines }: Machines,
  input: Float32Array,
): number[] {
  const similarities = rowsOf(vectors, input.length).map((vector) =>
    similarity(kernel, vector, input),
  );
  return machines.map(({ coefficients, bias }) =>
    similarities.reduce((sum, value, vector) => sum + value * coefficients[vector], bias),
  );
}

export function predictMachines(model: Machines, input: Float32Array): number[] {
  const decisions = decisionsOf(model, input);
  const answers = model.classCounts.map((): number[] => []);
  model.machines.forEach(({ target, classes }, index) => {
    const decision = decisions[index];
    answers[target].push(classes ? classes[decision > 0 ? 0 : 1] : clamp(decision, 0, 1));
  });
  return answers.map((given, target) => (model.classCounts[target] ? vote(given) : given[0]));
}

/** One for a rating, and one for each pair of a target's classes. */
export function machineCount(classCounts: number[]): number {
  return classCounts.reduce((sum, count) => sum + Math.max((count * (count - 1)) / 2, 1), 0);
}

function supportRows(machines: Machine[], rowCount: number): number[] {
  const rows = [...Array(rowCount).keys()].filter((row) =>
    machines.some(({ coefficients }) => coefficients[row] !== 0),
  );
  if (rows.length > MAX_VECTORS) {
    throw new InputError(
      `The SVM has ${rows.length} support vectors, and the limit is ${MAX_VECTORS}. Train on fewer windows, or choose another model.`,
    );
  }
  // A constant model has no support vector, but a plan must have one.
  return rows.length ? rows : [0];
}
