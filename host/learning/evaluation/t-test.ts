// Student's paired t-test, and Holm's correction for multiple comparisons.

import { mean, variance } from '../../reference/float/statistics.ts';

export interface PairedTest {
  meanDifference: number;
  /** Infinite where every pair differs by the same amount. */
  t: number;
  degreesOfFreedom: number;
  /** Two-sided. */
  p: number;
}

/** A smaller tail is summed directly, because subtracting from 1 would lose its digits. */
const SMALL_TAIL = 1e-3;

/**
 * The two-sided tail probability of Student's t. For whole degrees of freedom, a series in the
 * cosine of atan(t / √degrees) sums to 1: its first terms give the centre, and the rest the tails.
 */
export function studentTails(t: number, degrees: number): number {
  if (Math.abs(t) === Infinity) return 0;
  const [angle, hypotenuse] = [
    Math.atan2(Math.abs(t), Math.sqrt(degrees)),
    Math.hypot(t, Math.sqrt(degrees)),
  ];
  const [sine, cosine] = [Math.abs(t) / hypotenuse, Math.sqrt(degrees) / hypotenuse];
  let power = degrees % 2;
  let term = power ? (2 / Math.PI) * sine * cosine : sine;
  const nextTerm = (): number => {
    const taken = term;
    term *= (cosine ** 2 * (power + 1)) / (power + 2);
    power += 2;
    return taken;
  };
  let within = power ? (2 / Math.PI) * angle : 0;
  while (power < degrees) within += nextTerm();
  if (1 - within > SMALL_TAIL) return 1 - within;
  let beyond = 0;
  while (term > beyond * Number.EPSILON) beyond += nextTerm();
  return beyond;
}

/** The t beyond which the two tails hold this probability, found by bisection. */
export function criticalT(tails: number, degrees: number): number {
  let [low, high] = [0, 1];
  while (studentTails(high, degrees) > tails) high *= 2;
  while (high - low > 1e-9) {
    const middle = (low + high) / 2;
    if (studentTails(middle, degrees) > tails) low = middle;
    else high = middle;
  }
  return high;
}

/** Needs two or more pairs. Equal lists give a t of 0. */
export function pairedTest(a: number[], b: number[]): PairedTest {
  const differences = a.map((value, at) => value - b[at]);
  const meanDifference = mean(differences);
  const degreesOfFreedom = differences.length - 1;
  const standardError = Math.sqrt(variance(differences) / degreesOfFreedom);
  const t = meanDifference === 0 ? 0 : meanDifference / standardError;
  return { meanDifference, t, degreesOfFreedom, p: studentTails(t, degreesOfFreedom) };
}

/** Holm's correction, which bounds the chance of any false finding among all of the tests. */
export function holmAdjusted(pValues: number[]): number[] {
  const adjusted = [...pValues];
  let floor = 0;
  [...pValues.keys()]
    .sort((a, b) => pValues[a] - pValues[b])
    .forEach((test, rank) => {
      floor = Math.max(floor, Math.min((pValues.length - rank) * pValues[test], 1));
      adjusted[test] = floor;
    });
  return adjusted;
}
