// Sequential minimal optimization, with shrinking and second-order choice of the working pair.

import type { KernelCache } from './kernel.ts';
import type { Problem } from './problems.ts';
import { mean } from '../../../reference/float/statistics.ts';

/** The stopping tolerance on the gap between the gradients. It is scikit-learn's default. */
const TOLERANCE = 1e-3;
/** Stands in for the curvature between two equal points. */
const MIN_CURVATURE = 1e-12;
const STEPS_BETWEEN_SHRINKS = 200;
const MAX_STEPS = 10_000_000;

interface Solution {
  /** One for each variable of the problem. */
  coefficients: Float64Array;
  bias: number;
  converged: boolean;
}

export function solve(problem: Problem, cache: KernelCache): Solution {
  return new Solver(problem, cache).solve();
}

class Solver {
  private readonly lows: Float64Array;
  private readonly highs: Float64Array;
  private readonly coefficients: Float64Array;
  /** The objective's gradient, kept up to date for the active variables only. */
  private readonly slopes: Float64Array;
  private active: Int32Array;
  /** Of the active variables that can rise, the one with the largest slope, and that slope. */
  private riser = -1;
  private top = -Infinity;
  /** The least slope among those that can fall. At the optimum it is not below the top. */
  private bottom = Infinity;

  constructor(
    private readonly problem: Problem,
    private readonly cache: KernelCache,
  ) {
    this.lows = problem.limits.map((limit) => Math.min(limit, 0));
    this.highs = problem.limits.map((limit) => Math.max(limit, 0));
    this.coefficients = new Float64Array(problem.rows.length);
    this.slopes = problem.linearTerms.slice();
    this.active = Int32Array.from(problem.rows.keys());
  }

  solve(): Solution {
    let steps = 0;
    this.findExtremes();
    while (this.gap() > TOLERANCE && steps < MAX_STEPS) {
      // Variables that were set aside get another look whenever the gap has fallen tenfold.
      const goal = Math.max(this.gap() / 10, TOLERANCE);
      while (this.gap() > goal && steps < MAX_STEPS) {
        if (++steps % STEPS_BETWEEN_SHRINKS === 0) this.shrink();
        this.step(this.riser, this.bestFaller());
        this.findExtremes();
      }
      this.restore();
      this.findExtremes();
    }
    const converged = this.gap() <= TOLERANCE;
    return { coefficients: this.coefficients, bias: this.bias(), converged };
  }

  private gap(): number {
    return this.top - this.bottom;
  }

  private findExtremes(): void {
    const { active, slopes, coefficients, lows, highs } = this;
    let riser = -1;
    let top = -Infinity;
    let bottom = Infinity;
    for (let place = 0; place < active.length; place++) {
      const i = active[place];
      const slope = slopes[i];
      if (slope > top && coefficients[i] < highs[i]) {
        top = slope;
        riser = i;
      }
      if (slope < bottom && coefficients[i] > lows[i]) bottom = slope;
    }
    this.riser = riser;
    this.top = top;
    this.bottom = bottom;
  }

  /** The second variable of the working pair: the one with which an unbounded step gains most. */
  private bestFaller(): number {
    const { active, slopes, coefficients, lows, top } = this;
    const { rows } = this.problem;
    const { diagonal } = this.cache;
    const similarities = this.cache.row(rows[this.riser]);
    const own = diagonal[rows[this.riser]];
    let faller = -1;
    let bestGain = -1;
    for (let place = 0; place < active.length; place++) {
      const i = active[place];
      const gap = top - slopes[i];
      if (gap <= 0 || coefficients[i] <= lows[i]) continue;
      const bend = own + diagonal[rows[i]] - 2 * similarities[rows[i]];
      const curvature = bend > MIN_CURVATURE ? bend : MIN_CURVATURE;
      if (gap * gap > bestGain * curvature) {
        bestGain = (gap * gap) / curvature;
        faller = i;
      }
    }
    return faller;
  }

  private step(riser: number, faller: number): void {
    const { active, slopes, coefficients, lows, highs } = this;
    const { rows } = this.problem;
    const up = this.cache.row(rows[riser]);
    const down = this.cache.row(rows[faller]);
    const bend = up[rows[riser]] + down[rows[faller]] - 2 * up[rows[faller]];
    const ideal = (slopes[riser] - slopes[faller]) / Math.max(bend, MIN_CURVATURE);
    const roomAbove = highs[riser] - coefficients[riser];
    const roomBelow = coefficients[faller] - lows[faller];
    const size = Math.min(ideal, roomAbove, roomBelow);
    // A variable must land exactly on its bound, or it would still count as free.
    coefficients[riser] = size === roomAbove ? highs[riser] : coefficients[riser] + size;
    coefficients[faller] = size === roomBelow ? lows[faller] : coefficients[faller] - size;
    for (let place = 0; place < active.length; place++) {
      const i = active[place];
      slopes[i] -= size * (up[rows[i]] - down[rows[i]]);
    }
  }

  /** Deactivates the variables that the gradient holds at a bound. */
  private shrink(): void {
    const { slopes, coefficients, lows, highs, top, bottom } = this;
    this.active = this.active.filter(
      (i) =>
        !(coefficients[i] === highs[i] && slopes[i] > top) &&
        !(coefficients[i] === lows[i] && slopes[i] < bottom),
    );
  }

  /** Reactivates all variables, and recomputes the gradients that were not kept up to date. */
  private restore(): void {
    const { slopes, coefficients } = this;
    const { rows, linearTerms } = this.problem;
    const all = Int32Array.from(rows.keys());
    const kept = new Set(this.active);
    const stale = all.filter((i) => !kept.has(i));
    this.active = all;
    if (!stale.length) return;
    for (const i of stale) slopes[i] = linearTerms[i];
    coefficients.forEach((coefficient, j) => {
      if (coefficient === 0) return;
      const similarities = this.cache.row(rows[j]);
      for (const i of stale) slopes[i] -= coefficient * similarities[rows[i]];
    });
  }

  /** A variable between its bounds lies on the margin, where its slope is the bias. */
  private bias(): number {
    const { slopes, coefficients, lows, highs } = this;
    const free = slopes.filter((_, i) => coefficients[i] > lows[i] && coefficients[i] < highs[i]);
    return free.length > 0 ? mean(free) : (this.top + this.bottom) / 2;
  }
}
