// Scores held-out windows, pooled over the folds, beside the guess that ignores the signal.

import type { Target } from '../../../codegen/plan/plan.ts';
import { QUADRANTS } from '../target-names.ts';
import { mean } from '../../reference/float/statistics.ts';
import { vote } from '../../reference/neighbours.ts';
import {
  type ClassScores,
  classScores,
  type RatingScores,
  ratingScores,
} from '../experiments/metrics.ts';
import type { Fold } from '../experiments/splits.ts';

export type Scores = Partial<RatingScores> & ClassScores;
export type TargetScores = Record<'float' | 'fixed' | 'trivial', Scores>;

/** A fold, with both references' predictions for each of its held-out windows. */
export interface FoldOutcome extends Fold {
  float: number[][];
  fixed: number[][];
}

/** Reads one thing to be scored from a window's targets, true or predicted. */
interface ScoredOutput {
  name: string;
  /** Of its classes. */
  labels: string[];
  rating?(targets: number[]): number;
  class(targets: number[]): number;
}

/** Where high begins, on a scale of 0 to 1. */
export function normalizedThreshold({
  threshold,
  min,
  max,
}: Extract<Target, { kind: 'rating' }>): number {
  return (threshold - min) / (max - min);
}

/** A rating is also scored as high or low, and valence with arousal as a quadrant. */
export function scoredOutputs(targets: Target[]): ScoredOutput[] {
  const outputs = targets.map((target, index): ScoredOutput => {
    const read = (values: number[]): number => values[index];
    if (target.kind === 'class') return { name: target.name, labels: target.labels, class: read };
    const cut = normalizedThreshold(target);
    return {
      name: target.name,
      labels: ['low', 'high'],
      rating: read,
      class: (values) => Number(values[index] > cut),
    };
  });
  const [valence, arousal] = ['valence', 'arousal'].map((name) =>
    outputs.find((output) => output.name === name),
  );
  if (valence && arousal)
    outputs.push({
      name: 'quadrant',
      labels: QUADRANTS,
      class: (values) => 2 * valence.class(values) + arousal.class(values),
    });
  return outputs;
}

export function scoreFolds(
  targets: Target[],
  outcomes: FoldOutcome[],
): Record<string, TargetScores> {
  const truth = outcomes.flatMap(({ test }) => test.map((example) => example.truth));
  const entries = scoredOutputs(targets).map((output): [string, TargetScores] => {
    const score = (
      predict: (read: ScoredOutput['class'], guess: typeof vote) => number[],
    ): Scores => ({
      ...(output.rating && ratingScores(truth.map(output.rating), predict(output.rating, mean))),
      ...classScores(truth.map(output.class), predict(output.class, vote)),
    });
    return [
      output.name,
      {
        float: score((read) => outcomes.flatMap(({ float }) => float.map(read))),
        fixed: score((read) => outcomes.flatMap(({ fixed }) => fixed.map(read))),
        trivial: score((read, guess) =>
          outcomes.flatMap(({ train, test }) =>
            new Array<number>(test.length).fill(guess(train.map((example) => read(example.truth)))),
          ),
        ),
      },
    ];
  });
  return Object.fromEntries(entries);
}
