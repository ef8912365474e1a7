// Which classes the fixed-point model takes for which.

import type { Target } from '../../../codegen/plan/plan.ts';
import type { FoldOutcome } from '../../evaluation/scoring.ts';
import { QUADRANTS } from '../../learning/target-names.ts';

export interface Confusion {
  name: string;
  labels: string[];
  /** Windows, by true class and then by predicted class. */
  counts: number[][];
  /** Windows that the float model puts in another class than the fixed-point one does. */
  disagreements: number;
}

type RatingTarget = Extract<Target, { kind: 'rating' }>;

/** Where high begins, on a scale of 0 to 1. */
export function cutOf({ threshold, min, max }: RatingTarget): number {
  return (threshold - min) / (max - min);
}

/** One for each target, a rating as low or high; and one for valence with arousal. */
export function confusions(targets: Target[], outcomes: FoldOutcome[]): Confusion[] {
  const classOf = (values: number[], index: number): number => {
    const target = targets[index];
    return target.kind === 'class' ? values[index] : Number(values[index] > cutOf(target));
  };
  const tally = (name: string, labels: string[], read: (values: number[]) => number): Confusion => {
    const counts = labels.map(() => labels.map(() => 0));
    let disagreements = 0;
    for (const { test, float, fixed } of outcomes) {
      test.forEach(({ truth }, row) => {
        counts[read(truth)][read(fixed[row])]++;
        if (read(float[row]) !== read(fixed[row])) disagreements++;
      });
    }
    return { name, labels, counts, disagreements };
  };
  const matrices = targets.map((target, index) =>
    tally(target.name, target.kind === 'class' ? target.labels : ['low', 'high'], (values) =>
      classOf(values, index),
    ),
  );
  const names = targets.map(({ name }) => name);
  const [valence, arousal] = [names.indexOf('valence'), names.indexOf('arousal')];
  if (valence < 0 || arousal < 0) return matrices;
  const quadrantOf = (values: number[]): number =>
    2 * classOf(values, valence) + classOf(values, arousal);
  return [...matrices, tally('quadrant', QUADRANTS, quadrantOf)];
}
