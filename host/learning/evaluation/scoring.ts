// Scores the held-out windows of all folds together. Each score stands beside that of the trivial
// guess: the best constant answer.

import type { Target } from '../../../codegen/plan/plan.ts';
import { QUADRANTS } from '../target-names.ts';
import { mean, median } from '../../reference/float/statistics.ts';
import { vote } from '../../reference/neighbours.ts';
import {
  type ClassScores,
  classScores,
  type RatingScores,
  ratingScores,
} from '../experiments/metrics.ts';
import type { Example } from '../experiments/experiment.ts';
import type { Fold } from '../experiments/splits.ts';

export type Scores = Partial<RatingScores> & ClassScores;
export type TargetScores = Record<'float' | 'fixed' | 'trivial', Scores>;

export interface ScoredFold extends Fold {
  /** The held-out person's windows that are added to the model. */
  enrolled?: Example[];
}

/** A fold, with the float and fixed-point predictions for each of its held-out windows. */
export interface FoldOutcome extends ScoredFold {
  float: number[][];
  fixed: number[][];
  /** The fixed-point predictions before smoothing. */
  unsmoothed: number[][];
  /** The bits of the reasons why a board would not call each window usable. */
  reasons: number[];
}

/** Something that gets scores. Its functions read it from a window's true or predicted targets. */
export interface ScoredOutput {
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

/** `ratings` is needed only if the output is a rating. */
export function scoresOf(
  output: ScoredOutput,
  truth: number[][],
  { ratings = [], classes }: { ratings?: number[]; classes: number[] },
): Scores {
  return {
    ...(output.rating && ratingScores(truth.map(output.rating), ratings)),
    ...classScores(truth.map(output.class), classes),
  };
}

const truthOf = (outcomes: FoldOutcome[]): number[][] =>
  outcomes.flatMap(({ test }) => test.map(({ truth }) => truth));

export function predictionScores(
  output: ScoredOutput,
  truth: number[][],
  predictions: number[][],
): Scores {
  const ratings = output.rating && predictions.map(output.rating);
  return scoresOf(output, truth, { ratings, classes: predictions.map(output.class) });
}

export function modelScores(
  output: ScoredOutput,
  outcomes: FoldOutcome[],
  series: 'float' | 'fixed' | 'unsmoothed',
): Scores {
  const predictions = outcomes.flatMap((outcome) => outcome[series]);
  return predictionScores(output, truthOf(outcomes), predictions);
}

/** The best value of each score. */
export function bestOf(candidates: Scores[]): Scores {
  const best = { ...candidates[0] };
  for (const key of Object.keys(best) as (keyof Scores)[]) {
    const better = key === 'mae' || key === 'rmse' ? Math.min : Math.max;
    best[key] = better(...candidates.map((scores) => scores[key] as number));
  }
  return best;
}

/**
 * The best that one answer for all held-out windows can score. An answer taken from each fold's
 * training windows would fall below chance, since holding a class out makes it the rarer one.
 */
export function trivialScores(output: ScoredOutput, truth: number[][]): Scores {
  const constant = (value: number): number[] => truth.map(() => value);
  const classes = constant(vote(truth.map(output.class)));
  if (!output.rating) return scoresOf(output, truth, { classes });
  const ratings = Float64Array.from(truth, output.rating);
  // The mean has the least RMSE, and the median the least MAE.
  return bestOf(
    [mean(ratings), median(ratings)].map((rating) =>
      scoresOf(output, truth, { ratings: constant(rating), classes }),
    ),
  );
}

export function scoreFolds(
  targets: Target[],
  outcomes: FoldOutcome[],
): Record<string, TargetScores> {
  const entries = scoredOutputs(targets).map((output): [string, TargetScores] => [
    output.name,
    {
      float: modelScores(output, outcomes, 'float'),
      fixed: modelScores(output, outcomes, 'fixed'),
      trivial: trivialScores(output, truthOf(outcomes)),
    },
  ]);
  return Object.fromEntries(entries);
}
