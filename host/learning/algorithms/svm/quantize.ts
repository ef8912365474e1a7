// Quantizes an SVM: to support vectors with 16-bit coefficients, or to weights if it is linear.

import type { NetworkPlan, SvmPlan } from '../../../../codegen/plan/models.ts';
import { InputError } from '../../../support/errors.ts';
import { INPUT_LEVELS_PER_UNIT, inputByte, LARGEST_INPUT } from '../../learner.ts';
import { affinePlan } from '../networks/affine.ts';
import { NEVER } from '../networks/outputs.ts';
import { type Kernel, KernelCache, similarity } from './kernel.ts';
import { rowsOf, largestMagnitude, sumOfMagnitudes } from '../../vectors.ts';
import type { Machine, Machines } from './machines.ts';
import { clamp } from '../../../reference/integer/arithmetic.ts';

const Q16_ONE = 2 ** 16;
const INT32_MAX = 2 ** 31 - 1;
const MAX_SHIFT = 40;
/** Just short of what Q16 holds, to leave room for rounding. */
const LARGEST_SIMILARITY = 32_000;
/** The gain that stands for a gamma of 1: it takes a sum of products of bytes to Q32. */
const UNIT_GAIN = (Q16_ONE / INPUT_LEVELS_PER_UNIT) ** 2;

export function quantizeMachines(model: Machines): SvmPlan | NetworkPlan {
  const { kernel, machines, classCounts } = model;
  const vectors = rowsOf(model.vectors, model.vectors.length / machines[0].coefficients.length);
  const linear = kernel.kind === 'polynomial' && kernel.degree === 1;
  // A vote among three or more classes cannot be written as an argmax of linear scores, so such a
  // model keeps its support vectors.
  if (linear && machines.length === classCounts.length) return asWeights(model, vectors);

  const { similarity, scale } =
    kernel.kind === 'rbf' ? gaussian(kernel) : polynomial(kernel, vectors);
  // With a negative coef0 the kernel is not positive definite, and the compensation would diverge.
  const round =
    kernel.kind === 'polynomial' && kernel.coef0 >= 0
      ? compensatedRounding(kernel, vectors)
      : plainRounding;
  return {
    kind: 'svm',
    similarity,
    vectors: Uint8Array.from(model.vectors, inputByte),
    machines: machines.map((machine) => quantizeMachine(machine, scale, round)),
  };
}

interface ScaledSimilarity {
  similarity: SvmPlan['similarity'];
  /** The board's similarity is the kernel times this. */
  scale: number;
}

function gaussian({ gamma }: Kernel): ScaledSimilarity {
  const gain = Math.round(gamma * Math.LOG2E * UNIT_GAIN);
  return { similarity: { kind: 'gaussian', gain }, scale: 1 };
}

/** Scales the polynomial's base up as far as it can go without any input overflowing its power. */
function polynomial({ gamma, coef0, degree }: Kernel, vectors: Float32Array[]): ScaledSimilarity {
  const longest = largestMagnitude(vectors.map(sumOfMagnitudes));
  const largestBase = gamma * LARGEST_INPUT * longest + Math.abs(coef0);
  const room = LARGEST_SIMILARITY ** (1 / degree) / largestBase;
  const gain = Math.min(Math.floor(room * gamma * UNIT_GAIN), INT32_MAX);
  if (gain < 1) throw tooLarge();
  const stretch = gain / (gamma * UNIT_GAIN);
  const offset = Math.round(coef0 * stretch * Q16_ONE);
  return { similarity: { kind: 'polynomial', gain, offset, degree }, scale: stretch ** degree };
}

function quantizeMachine(
  machine: Machine,
  scale: number,
  round: Rounding,
): SvmPlan['machines'][number] {
  const { coefficients } = machine;
  const largest = largestMagnitude(coefficients) / scale;
  const shift = Math.min(Math.floor(Math.log2(LARGEST_COEFFICIENT / largest)), MAX_SHIFT);
  const bias = Math.round(machine.bias * Q16_ONE);
  if (shift < 0 || Math.abs(bias) > INT32_MAX) throw tooLarge();
  const factor = 2 ** shift / scale;
  const rounded = round(coefficients.map((value) => value * factor));
  return { ...machine, coefficients: rounded, shift, bias };
}

function tooLarge(): InputError {
  return new InputError(
    "The SVM's sums are too large for the board's 32-bit arithmetic. Lower c, gamma, coef0 or degree.",
  );
}

/** The coefficients of a machine sum to zero, so coef0 drops out. */
function asWeights(
  { kernel, machines, classCounts }: Machines,
  vectors: Float32Array[],
): NetworkPlan {
  const outputs = machines.flatMap(({ target, coefficients, bias, classes }) => {
    const weights = Float64Array.from(vectors[0], (_, input) =>
      vectors.reduce((sum, vector, i) => sum + kernel.gamma * coefficients[i] * vector[input], 0),
    );
    if (!classes) return [{ weights, bias }];
    return Array.from({ length: classCounts[target] }, (_, label) => {
      if (label === classes[0]) return { weights, bias };
      if (label === classes[1]) return { weights: weights.map((weight) => -weight), bias: -bias };
      return { weights: new Float64Array(weights.length), bias: NEVER };
    });
  });
  return affinePlan(
    outputs.map(({ weights }) => weights),
    outputs.map(({ bias }) => bias),
    classCounts,
  );
}

// Rounding coefficients to 16 bits. A polynomial kernel is thousands of times larger for a window
// with an artefact than for a clean one, and so is the cost of rounding that window's coefficient.
// Other coefficients are therefore moved to make up for it.

const LARGEST_COEFFICIENT = 2 ** 15 - 1;

/**
 * Only this many of the longest vectors are adjusted. They cause nearly all of the error, and the
 * work grows with the square of their number.
 */
const MAX_ADJUSTED = 2048;
const MAX_SWEEPS = 30;

type Rounding = (exact: Float64Array) => Int16Array;

const plainRounding: Rounding = (exact) => Int16Array.from(exact, Math.round);

/** Coordinate descent, in whole steps, on the length of the error in the kernel's feature space. */
function compensatedRounding(kernel: Kernel, vectors: Float32Array[]): Rounding {
  const lengths = vectors.map((vector) => similarity(kernel, vector, vector));
  const chosen = [...vectors.keys()]
    .filter((vector) => lengths[vector] > 0)
    .sort((a, b) => lengths[b] - lengths[a])
    .slice(0, MAX_ADJUSTED);
  const longest = chosen.map((vector) => vectors[vector]);
  const cache = new KernelCache(kernel, longest);

  return (exact) => {
    const rounded = plainRounding(exact);
    // What the rounding adds to the decision at each chosen vector.
    const errors = new Float64Array(chosen.length);
    const account = (place: number, change: number): void => {
      if (change === 0) return;
      const similarities = cache.row(place);
      for (let i = 0; i < errors.length; i++) errors[i] += change * similarities[i];
    };
    chosen.forEach((vector, place) => account(place, rounded[vector] - exact[vector]));
    for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
      chosen.forEach((vector, place) => {
        const wanted = Math.round(rounded[vector] - errors[place] / lengths[vector]);
        const next = clamp(wanted, -LARGEST_COEFFICIENT, LARGEST_COEFFICIENT);
        account(place, next - rounded[vector]);
        rounded[vector] = next;
      });
    }
    return rounded;
  };
}
