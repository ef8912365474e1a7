// Scores on new people: calibration, smoothing, enrolment, and the search that chose `wearable`.

import { terminal } from '../host/entry/cli/output/terminal.ts';
import type { Dataset } from '../host/data/datasets/dataset.ts';
import { evaluate } from '../host/learning/evaluation/evaluate.ts';
import { type FoldOutcome, scoreFolds } from '../host/learning/evaluation/scoring.ts';
import { prepareExperiment, type Experiment } from '../host/learning/experiments/experiment.ts';
import { loadRecipe, parseRecipe } from '../host/learning/recipes/load.ts';
import { mean } from '../host/reference/float/statistics.ts';
import { OPTIONS, printTable, RESULT_COLUMNS, resultRows } from './support.ts';

const NEW_PEOPLE = { ...OPTIONS, split: 'subject' } as const;
const ENROLLED_SECONDS = 20;

async function wearableExperiment(dataset: Dataset, changes: object): Promise<Experiment> {
  const recipe = parseRecipe({ ...(await loadRecipe('wearable')), ...changes }, 'wearable');
  return prepareExperiment(recipe, dataset, { withFloat: true, reporter: terminal });
}

export async function benchWearable(dataset: Dataset, title: string): Promise<void> {
  const rows = [];
  for (const changes of [{}, { calibration: undefined }]) {
    const experiment = await wearableExperiment(dataset, changes);
    const { pipeline, recipe } = experiment;
    for (const smoothingWindows of [recipe.smoothingWindows, 5, 1]) {
      const smoothed = {
        ...experiment,
        pipeline: { ...pipeline, plan: { ...pipeline.plan, smoothingWindows } },
      };
      const { evaluation } = await evaluate(smoothed, NEW_PEOPLE);
      const { targets, calibration } = evaluation;
      rows.push([calibration, smoothingWindows, ...resultRows(experiment, targets)[0]]);
    }
  }
  printTable(`Balanced accuracy of wearable on ${title}, subject split`, [
    ['calibration', 'smoothing', ...RESULT_COLUMNS],
    ...rows,
  ]);
}

export async function benchEnrolment(experiment: Experiment, title: string): Promise<void> {
  const { evaluation } = await evaluate(experiment, {
    ...NEW_PEOPLE,
    enrolSeconds: ENROLLED_SECONDS,
  });
  const { targets, enrolment } = evaluation;
  printTable(
    `PCC of ${experiment.recipe.name} on ${title}, subject split, after the first ${ENROLLED_SECONDS} s of each trial`,
    [
      ['enrolled', ...RESULT_COLUMNS],
      ...resultRows(experiment, targets).map((row) => ['yes', ...row]),
      ...resultRows(experiment, enrolment?.without ?? targets).map((row) => ['no', ...row]),
    ],
  );
}

const BANDS = {
  delta: [1, 4],
  theta: [4, 8],
  alpha: [8, 13],
  lowAlpha: [8, 10],
  highAlpha: [10, 13],
  beta: [13, 30],
  lowBeta: [13, 20],
  highBeta: [20, 30],
  gamma: [30, 45],
};
const FOUR = ['theta', 'alpha', 'beta', 'gamma'];
const HJORTH = ['activity', 'mobility', 'complexity'];
const SHAPE = ['mobility', 'complexity', 'spectralEntropy'];
const WELCH_5 = { bands: ['delta', ...FOUR], names: ['welchPower'] };
const WELCH_7 = {
  ...WELCH_5,
  bands: Object.keys(BANDS).filter((name) => name !== 'alpha' && name !== 'beta'),
};
const WAVELET = { bands: FOUR, names: ['waveletEnergy'] };

const CANDIDATES = [
  [WELCH_5],
  [WELCH_7],
  [{ bands: FOUR, names: ['activity'] }],
  [WAVELET],
  [{ names: HJORTH }],
  [WAVELET, { names: HJORTH }],
  [WELCH_5, { names: SHAPE }],
  [WELCH_7, { names: [...SHAPE, 'higuchi'] }],
  [{ bands: FOUR, names: HJORTH }],
];

/**
 * The best of many candidates' scores is optimistic. So each subject is also scored with the
 * candidate that does best on the other subjects.
 */
export async function benchSearch(dataset: Dataset, title: string): Promise<void> {
  const { preprocessing, model } = await loadRecipe('wearable');
  const tried: FoldOutcome[][] = [];
  let experiment: Experiment | undefined;
  for (const steps of [preprocessing, [...preprocessing, { step: 'averageReference' }]]) {
    experiment = await wearableExperiment(dataset, {
      preprocessing: steps,
      bands: BANDS,
      features: CANDIDATES.flat(),
    });
    for (const features of CANDIDATES) {
      for (const l2 of [30, 300, 3000]) {
        const recipe = parseRecipe(
          { ...experiment.recipe, features, model: { ...model, l2 } },
          'a candidate',
        );
        tried.push((await evaluate({ ...experiment, recipe }, NEW_PEOPLE)).outcomes);
      }
    }
  }
  const targets = experiment?.targets ?? [];
  const score = (outcomes: FoldOutcome[]): number =>
    scoreFolds(targets, outcomes)[targets[0].name].fixed.balancedAccuracy;
  const chosenByOthers = tried[0].map((_, person) => {
    const others = tried.map((outcomes) => score(outcomes.toSpliced(person, 1)));
    return tried[others.indexOf(Math.max(...others))][person];
  });
  const scores = tried.map(score);
  const figures = [Math.min(...scores), mean(scores), Math.max(...scores), score(chosenByOthers)];
  printTable(
    `Fixed balanced accuracy of ${tried.length} candidates for wearable on ${title}, subject split`,
    [
      ['worst', 'mean', 'best', 'chosen by the other people'],
      figures.map((figure) => figure.toFixed(3)),
    ],
  );
}
