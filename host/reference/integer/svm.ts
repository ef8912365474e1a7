// Inference with support vector machines, in fixed point.

import type { SvmPlan } from '../../../codegen/plan/svm.ts';
import { vote } from '../neighbours.ts';
import { divideFloor, divideRound, ExactSum, ONE, saturate } from './arithmetic.ts';
import { type ModelOutput, asRating } from './scores.ts';
import { exp2 } from './logarithm.ts';

/** In Q16. A product too large to be exact saturates either way. */
function kernelValue(
  similarity: SvmPlan['similarity'],
  inputs: Uint8Array,
  vector: Uint8Array,
): number {
  let sum = 0;
  if (similarity.kind === 'gaussian') {
    for (let i = 0; i < inputs.length; i++)
      sum += (inputs[i] - vector[i]) * (inputs[i] - vector[i]);
    return Number(exp2(16 * ONE - divideRound(sum * similarity.gain, 16)));
  }
  for (let i = 0; i < inputs.length; i++) sum += (inputs[i] - 128) * (vector[i] - 128);
  const base = saturate(divideRound(sum * similarity.gain, 16) + similarity.offset, 32);
  let power = base;
  for (let degree = 1; degree < similarity.degree; degree++)
    power = saturate(divideFloor(power * base, 16), 32);
  return power;
}

export function svm(
  { similarity, vectors, machines }: SvmPlan,
  inputs: Uint8Array,
  classCounts: number[],
): ModelOutput {
  const kernelValues = Array.from({ length: vectors.length / inputs.length }, (_, row) =>
    kernelValue(
      similarity,
      inputs,
      vectors.subarray(row * inputs.length, (row + 1) * inputs.length),
    ),
  );
  const decided = machines.map(({ coefficients, shift, bias, ...machine }) => {
    const sum = new ExactSum();
    kernelValues.forEach((value, row) => sum.add(value * coefficients[row]));
    return { ...machine, decision: saturate(Number(sum.total >> BigInt(shift)) + bias, 32) };
  });
  return {
    workings: decided.map(({ decision }, index) => ({
      name: `decision ${index + 1}`,
      value: decision,
    })),
    predictions: classCounts.map((classCount, column) => {
      const own = decided.filter(({ target }) => target === column);
      if (classCount === 0) return asRating(divideFloor(own[0].decision, 2));
      return vote(own.map(({ decision, classes = [0, 0] }) => classes[decision > 0 ? 0 : 1]));
    }),
  };
}
