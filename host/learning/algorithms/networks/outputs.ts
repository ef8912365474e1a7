// A model's outputs come target by target: one for a rating, or a score for each class.

import { argmax } from '../../vectors.ts';
import { clamp } from '../../../reference/integer/arithmetic.ts';

interface OutputSpan {
  start: number;
  end: number;
  isRating: boolean;
}

/** The bias of a class that training never saw, so that it cannot win. */
export const NEVER = -Infinity;

export function outputSpans(classCounts: number[]): OutputSpan[] {
  let end = 0;
  return classCounts.map((classCount) => {
    const start = end;
    end += classCount || 1;
    return { start, end, isRating: classCount === 0 };
  });
}

export function outputCount(classCounts: number[]): number {
  return classCounts.reduce((sum, classCount) => sum + (classCount || 1), 0);
}

/** A rating within 0 to 1, or the first class with the highest score, for each target. */
export function answersFrom(outputs: ArrayLike<number>, classCounts: number[]): number[] {
  return outputSpans(classCounts).map(({ start, end, isRating }) => {
    return isRating ? clamp(outputs[start], 0, 1) : argmax(outputs, start, end) - start;
  });
}

/** How many rows each class has. */
export function classSizes(classes: Float64Array, classCount: number): number[] {
  const sizes = new Array<number>(classCount).fill(0);
  for (const index of classes) sizes[index]++;
  return sizes;
}

/** Turns scores into probabilities, in place. Returns the cross-entropy of the true class. */
export function softmax(scores: Float64Array, truth: number): number {
  let highest = -Infinity;
  for (let i = 0; i < scores.length; i++) highest = Math.max(highest, scores[i]);
  const shortfall = highest - scores[truth];
  let total = 0;
  for (let i = 0; i < scores.length; i++) total += scores[i] = Math.exp(scores[i] - highest);
  for (let i = 0; i < scores.length; i++) scores[i] /= total;
  return shortfall + Math.log(total);
}
