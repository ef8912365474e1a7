// Regression and classification metrics.

import { mean, variance } from '../../reference/float/statistics.ts';

export interface RatingScores {
  pcc: number;
  mae: number;
  rmse: number;
}

export interface ClassScores {
  accuracy: number;
  balancedAccuracy: number;
  precision: number;
  recall: number;
  f1: number;
}

/** Pearson's correlation (PCC). It is 0 if either side is constant. */
export function correlation(a: ArrayLike<number>, b: ArrayLike<number>): number {
  const [meanA, meanB] = [mean(a), mean(b)];
  const [spreadA, spreadB] = [a, b].map((values) => Math.sqrt(variance(values)));
  if (spreadA < 1e-9 || spreadB < 1e-9) return 0;
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - meanA) * (b[i] - meanB);
  return sum / a.length / (spreadA * spreadB);
}

export function ratingScores(truth: number[], predicted: number[]): RatingScores {
  const errors = truth.map((value, i) => Math.abs(value - predicted[i]));
  return {
    pcc: correlation(truth, predicted),
    mae: mean(errors),
    rmse: Math.sqrt(mean(errors.map((error) => error ** 2))),
  };
}

/**
 * As scikit-learn's: balanced accuracy averages over the classes that occur, and precision, recall
 * and F1 over those that occur or are predicted.
 */
export function classScores(truth: number[], predicted: number[]): ClassScores {
  const counts = [...new Set([...truth, ...predicted])].map((label) => ({
    support: truth.filter((value) => value === label).length,
    predictions: predicted.filter((value) => value === label).length,
    correct: truth.filter((value, i) => value === label && predicted[i] === label).length,
  }));
  const recalls = counts.map(({ correct, support }) => (support ? correct / support : 0));
  return {
    accuracy: counts.reduce((sum, { correct }) => sum + correct, 0) / truth.length,
    balancedAccuracy: mean(recalls.filter((_, index) => counts[index].support > 0)),
    precision: mean(
      counts.map(({ correct, predictions }) => (predictions ? correct / predictions : 0)),
    ),
    recall: mean(recalls),
    f1: mean(
      counts.map(({ correct, support, predictions }) => (2 * correct) / (support + predictions)),
    ),
  };
}
