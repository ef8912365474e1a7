// Counts the fixed-point model's confusion matrices.

import type { Target } from '../../../../codegen/plan/plan.ts';
import { type FoldOutcome, scoredOutputs } from '../../../learning/evaluation/scoring.ts';

export interface Confusion {
  name: string;
  labels: string[];
  /** Windows, by true class and then by predicted class. */
  counts: number[][];
  /** Windows that the float model puts in another class than the fixed-point one does. */
  disagreements: number;
}

/** A matrix for each target, with a rating as low or high, and one for the quadrants. */
export function confusions(targets: Target[], outcomes: FoldOutcome[]): Confusion[] {
  return scoredOutputs(targets).map((reading) => {
    const { name, labels } = reading;
    const counts = labels.map(() => labels.map(() => 0));
    let disagreements = 0;
    for (const { test, float, fixed } of outcomes) {
      test.forEach(({ truth }, row) => {
        counts[reading.class(truth)][reading.class(fixed[row])]++;
        if (reading.class(float[row]) !== reading.class(fixed[row])) disagreements++;
      });
    }
    return { name, labels, counts, disagreements };
  });
}
