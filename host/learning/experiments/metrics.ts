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

/** Pearson's correlation. A constant correlates with nothing, so it gives 0. */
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
  const tallies = [...new Set([...truth, ...predicted])].map((label) => ({
    occurred: truth.filter((value) => value === label).length,
    claimed: predicted.filter((value) => value === label).length,
    hits: truth.filter((value, i) => value === label && predicted[i] === label).length,
  }));
  const recalls = tallies.map(({ hits, occurred }) => (occurred ? hits / occurred : 0));
  return {
    accuracy: tallies.reduce((sum, { hits }) => sum + hits, 0) / truth.length,
    balancedAccuracy: mean(recalls.filter((_, index) => tallies[index].occurred > 0)),
    precision: mean(tallies.map(({ hits, claimed }) => (claimed ? hits / claimed : 0))),
    recall: mean(recalls),
    f1: mean(tallies.map(({ hits, occurred, claimed }) => (2 * hits) / (occurred + claimed))),
  };
}
