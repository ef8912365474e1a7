// Scores the held-out windows of all folds together. Each score stands beside that of the trivial
// guess: the training windows' mean rating or commonest class.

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

/** A fold, with the float and fixed-point predictions for each of its held-out windows. */
export interface FoldOutcome extends Fold {
  float: number[][];
  fixed: number[][];
}

/** Something that gets scores. Its functions read it from a window's true or predicted targets. */
interface ScoredOutput {
  name: string;
  /** The names of its classes. */
  labels: string[];
  rating?(targets: number[]): number;
  class(targets: number[]): number;
}

/** The threshold between low and high, on the 0 to 1 scale of predicted ratings. */
export function normalizedThreshold({
  threshold,
  min,
  max,
}: Extract<Target, { kind: 'rating' }>): number {
  return (threshold - min) / (max - min);
}

/**
 * One for each target, in order; a rating is also scored as high or low. Valence and arousal
 * together add a last one, the quadrant.
 */
export function scoredOutputs(targets: Target[]): ScoredOutput[] {
  const outputs = targets.map((target, index): ScoredOutput => {
    const read = (values: number[]): number => values[index];
    if (target.kind === 'class') return { name: target.name, labels: target.labels, class: read };
    const threshold = normalizedThreshold(target);
    return {
      name: target.name,
      labels: ['low', 'high'],
      rating: read,
      class: (values) => Number(values[index] > threshold),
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
