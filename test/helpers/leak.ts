// The test for leaks: once labels are permuted between trials, the signal says nothing of them, and
// an honest way of fitting scores at chance on held-out trials and people.

import { predictFixed } from '../../host/learning/evaluation/predictors.ts';
import { scoreFolds } from '../../host/learning/evaluation/scoring.ts';
import { makeFolds } from '../../host/learning/experiments/splits.ts';
import { fitModel } from '../../host/learning/models/fit.ts';
import { mean } from '../../host/reference/float/statistics.ts';
import { Random } from '../../host/support/random.ts';
import { QUIET, recipeLike, syntheticExperiment } from './experiments.ts';

const SUBJECTS = 6;
const TRIALS_PER_SUBJECT = 8;
const PERMUTATIONS = 3;
const BANDS = {
  theta: [4, 8],
  alpha: [8, 13],
  low: [13, 20],
  high: [20, 30],
  gamma: [30, 45],
  top: [52, 62],
};

/**
 * Balanced accuracy this far from 0.5 is no chance. The mean covers 48 trials, 2 targets and 3
 * permutations; if each trial were one toss of a coin, this would be three standard deviations.
 */
export const CHANCE_MARGIN = 0.09;

/** Many short synthetic trials of two windows, and more features than trials. */
export async function leakExperiment(folder, changes = {}) {
  const recipe = await recipeLike('galvao-knn', {
    windowSeconds: 2,
    hopSeconds: 2,
    bands: BANDS,
    features: [{ bands: Object.keys(BANDS), names: ['activity', 'mobility', 'complexity'] }],
    targets: { as: 'highLow' },
    ...changes,
  });
  return syntheticExperiment(folder, recipe, {
    subjects: SUBJECTS,
    trialsPerSubject: TRIALS_PER_SUBJECT,
    seconds: 4,
  });
}

export function withPermutedLabels(experiment, seed) {
  const truths = new Map(experiment.examples.map(({ trial, truth }) => [trial, truth]));
  const dealt = new Random(seed).shuffle([...truths.values()]);
  const permuted = new Map([...truths.keys()].map((trial, at) => [trial, dealt[at]]));
  const examples = experiment.examples.map((one) => ({ ...one, truth: permuted.get(one.trial) }));
  return { ...experiment, examples };
}

const fitHonestly = async (experiment, train) => (await fitModel(experiment, train, QUIET)).heads;

/** Fixed-point balanced accuracy, averaged over the targets. `fit(experiment, train)` gives heads. */
export async function heldOutAccuracy(experiment, split, fit = fitHonestly) {
  const outcomes = [];
  for (const fold of makeFolds(experiment, split, QUIET.seed)) {
    const { predictions: fixed } = predictFixed(
      experiment,
      await fit(experiment, fold.train),
      fold.test,
    );
    outcomes.push({ ...fold, fixed, float: fixed });
  }
  const scores = scoreFolds(experiment.targets, outcomes);
  return mean(experiment.targets.map(({ name }) => scores[name].fixed.balancedAccuracy));
}

/** How far above chance `fit` scores on permuted labels. Compare it with CHANCE_MARGIN. */
export async function gainOverChance(experiment, split, fit = fitHonestly) {
  const scores = [];
  for (let seed = 1; seed <= PERMUTATIONS; seed++) {
    scores.push(await heldOutAccuracy(withPermutedLabels(experiment, seed), split, fit));
  }
  return mean(scores) - 0.5;
}
