// Limited-memory BFGS with a preconditioner, for smooth convex functions.

import { addScaled, dot } from '../../vectors.ts';

const MEMORY = 20;
const MAX_ITERATIONS = 500;
const MAX_HALVINGS = 40;
/** Armijo's condition: a step must achieve this share of the decrease that its slope predicts. */
const SUFFICIENT_FALL = 1e-4;
/** The search ends when a full step is predicted to lower the value by less than this share. */
const TOLERANCE = 1e-10;

export interface Objective {
  /** Returns the value, and fills `gradient`. */
  evaluate(point: Float64Array, gradient: Float64Array): number;
  /** Roughly the inverse Hessian times a vector. Its scale does not matter. */
  precondition(vector: Float64Array): Float64Array;
}

interface Curvature {
  step: Float64Array;
  change: Float64Array;
  product: number;
}

/** Minimizes over `size` variables, starting from zero. */
export function minimize(
  objective: Objective,
  size: number,
): { point: Float64Array; converged: boolean } {
  let point = new Float64Array(size);
  let gradient = new Float64Array(size);
  let value = objective.evaluate(point, gradient);
  const history: Curvature[] = [];

  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const uphill = newtonStep(objective, history, gradient);
    const promised = dot(uphill, gradient);
    if (promised <= TOLERANCE * value) return { point, converged: true };

    const next = new Float64Array(size);
    const nextGradient = new Float64Array(size);
    let nextValue = value;
    for (let halvings = 0; halvings < MAX_HALVINGS; halvings++) {
      next.set(point);
      addScaled(next, uphill, -(2 ** -halvings));
      nextValue = objective.evaluate(next, nextGradient);
      if (nextValue <= value - SUFFICIENT_FALL * promised * 2 ** -halvings) break;
    }
    const step = difference(next, point);
    const change = difference(nextGradient, gradient);
    const product = dot(step, change);
    // On a convex function these fail only through rounding, so no further progress is possible.
    if (!(nextValue < value && product > 0)) return { point, converged: true };

    if (history.push({ step, change, product }) > MEMORY) history.shift();
    [point, gradient, value] = [next, nextGradient, nextValue];
  }
  return { point, converged: false };
}

/** The two-loop recursion: the estimated inverse Hessian times the gradient. */
function newtonStep(
  objective: Objective,
  history: Curvature[],
  gradient: Float64Array,
): Float64Array {
  const rest = gradient.slice();
  const shares: number[] = [];
  for (let age = history.length - 1; age >= 0; age--) {
    shares[age] = dot(history[age].step, rest) / history[age].product;
    addScaled(rest, history[age].change, -shares[age]);
  }
  const latest = history.at(-1);
  const scale = latest
    ? latest.product / dot(latest.change, objective.precondition(latest.change))
    : 1;
  const result = objective.precondition(rest).map((value) => value * scale);
  history.forEach(({ step, change, product }, age) => {
    addScaled(result, step, shares[age] - dot(change, result) / product);
  });
  return result;
}

function difference(left: Float64Array, right: Float64Array): Float64Array {
  return left.map((value, index) => value - right[index]);
}
