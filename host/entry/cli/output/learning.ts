// The results of training and scoring, as text.

import { SYNTHETIC_NOTE } from '../../../data/datasets/dataset.ts';
import type { Comparison, Difference } from '../../../learning/evaluation/compare.ts';
import { SPLITS } from '../../../learning/experiments/split-names.ts';
import { counted, grouped, linesOf, table } from '../../../support/text/format.ts';
import { listed } from '../../../support/text/hints.ts';
import type { CompareResult } from '../../../tasks/compare.ts';
import type { EvaluateResult } from '../../../tasks/evaluate.ts';
import type { Kept, SelectResult } from '../../../tasks/select.ts';
import type { TrainResult } from '../../../tasks/train.ts';

const TITLES = {
  pcc: 'PCC',
  mae: 'MAE',
  rmse: 'RMSE',
  accuracy: 'accuracy',
  balancedAccuracy: 'balanced accuracy',
  f1: 'F1',
};
const RATING_SCORES = ['pcc', 'mae'] as const;
const CLASS_SCORES = ['accuracy', 'balancedAccuracy'] as const;
const SIGNIFICANCE = 0.05;

export function recipeLines(recipes: { name: string; description: string }[]): string[] {
  return table([['recipe', 'description'], ...recipes.map(Object.values)], '');
}

export function trainLines(result: TrainResult): string[] {
  const { output, recipe, targets, windows, featureCount, featuresRead, synthetic } = result;
  return [
    `Wrote ${output}: ${recipe} for ${targets.join(' and ')}, from ${counted(windows, 'window')} of ${counted(featureCount, 'feature')}`,
    ...(featuresRead < featureCount
      ? [`It reads only ${featuresRead} of them, and a board computes no more.`]
      : []),
    ...(synthetic ? [SYNTHETIC_NOTE] : []),
  ];
}

export function scoreLines(result: EvaluateResult): string[] {
  const { split, folds, windows, featureCount, targets, enrolment, calibration } = result;
  const rows = Object.entries(targets).flatMap(([target, { float, fixed, trivial }]) =>
    (Object.keys(TITLES) as (keyof typeof TITLES)[])
      .filter((key) => float[key] !== undefined)
      .map((key, index) => [
        index === 0 ? target : '',
        (float.pcc !== undefined && index > 2 ? 'high/low ' : '') + TITLES[key],
        ...[float, fixed, ...(enrolment ? [enrolment.without[target].fixed] : []), trivial].map(
          (scores) => (scores[key] as number).toFixed(3),
        ),
      ]),
  );
  const columns = ['float', 'fixed', ...(enrolment ? ['fixed, not enrolled'] : []), 'trivial'];
  const method =
    split === 'test'
      ? 'the test data'
      : `the ${split} split (${SPLITS[split]}, ${counted(folds, 'fold')})`;
  return linesOf(
    `Scores on ${method}: ${counted(windows, 'window')}, ${counted(featureCount, 'feature')}`,
    ...table([['target', 'score', ...columns], ...rows]),
    result.perSubject && 'Each subject had models of their own.',
    calibration !== 'none' && `Features are relative to each wearer's ${calibration} at rest.`,
    enrolment &&
      `Each held-out person enrolled the first ${enrolment.seconds} s of each trial, and is scored on the rest.`,
    result.synthetic && SYNTHETIC_NOTE,
  );
}

export function evaluateLines(result: EvaluateResult): string[] {
  return [
    ...scoreLines(result),
    `Trained on every window, the module and its tables take ${grouped(result.modelBytes)} bytes.`,
  ];
}

function scoreRows({ recipes }: Comparison): string[][] {
  return Object.keys(recipes[0].targets).flatMap((target) => {
    const rated = recipes.map(({ targets }) => targets[target].fixed.pcc !== undefined);
    const keys = rated.every(Boolean) ? [...RATING_SCORES, ...CLASS_SCORES] : CLASS_SCORES;
    return keys.flatMap((key, line) => {
      const isCut = rated.some(Boolean) && CLASS_SCORES.some((score) => score === key);
      return recipes.map(({ name, targets }, at) => {
        const { float, fixed, trivial } = targets[target];
        return [
          line + at === 0 ? target : '',
          at === 0 ? (isCut ? 'high/low ' : '') + TITLES[key] : '',
          name,
          ...[float, fixed, trivial].map((scores) => (scores[key] as number).toFixed(3)),
        ];
      });
    });
  });
}

function testRow({ target, score, a, b, meanDifference, t, p, adjustedP }: Difference): string[] {
  const aIsBetter = score === 'mae' ? meanDifference < 0 : meanDifference > 0;
  return [
    target,
    TITLES[score],
    `${a} - ${b}`,
    meanDifference.toFixed(3),
    Number.isFinite(t) ? t.toFixed(2) : '',
    ...[p, adjustedP].map((chance) => Math.max(chance, 1e-4).toFixed(4)),
    adjustedP >= SIGNIFICANCE ? 'not shown' : aIsBetter ? a : b,
  ];
}

function comparisonLines(comparison: CompareResult | SelectResult): string[] {
  const { split, folds, recipes, tests, synthetic, caution } = comparison;
  const windows = recipes.map(({ name, windows }) => `${name} ${grouped(windows)}`);
  return [
    `Scores on the ${split} split (${SPLITS[split]}, the same ${counted(folds, 'fold')} for all)`,
    `Windows scored: ${windows.join(', ')}`,
    ...table([
      ['target', 'score', 'recipe', 'float', 'fixed', 'trivial'],
      ...scoreRows(comparison),
    ]),
    '',
    `Paired t-tests of the folds' fixed scores, with Holm's correction for ${counted(tests.length, 'test')}`,
    ...table([
      ['target', 'score', 'pair', 'difference', 't', 'p', 'corrected p', 'better'],
      ...tests.map(testRow),
    ]),
    caution,
    ...(synthetic ? [SYNTHETIC_NOTE] : []),
  ];
}

export function compareLines(result: CompareResult): string[] {
  const hasRatings = Object.keys(result.recipes[0].targets).some((name) => name !== 'label');
  const note = `For every recipe, high means above ${result.threshold} on a scale of 1 to 9.`;
  return [...comparisonLines(result), ...(result.thresholdMoved && hasRatings ? [note] : [])];
}

function keptLines({ targets, places, components }: Kept): string[] {
  const heading = `For ${targets.join(' and ')}:`;
  if (components) return [`${heading} ${counted(components, 'principal component')}`];
  return [heading, ...table(Object.entries(places).map(([kind, at]) => [kind, listed(at)]))];
}

export function selectLines(result: SelectResult): string[] {
  const { output, featureCount, recipes, electrodes, kept, selection } = result;
  return [
    `Wrote ${output}: ${grouped(featureCount)} of ${counted(recipes[1].featureCount, 'feature')}, from ${listed(electrodes)}`,
    ...kept.flatMap(keptLines),
    selection.method === 'pca'
      ? 'The model is smaller, but a board still computes every feature. The projection is fitted anew in each fold.'
      : 'For the scores, the selection was made anew inside each fold.',
    '',
    ...comparisonLines(result),
  ];
}
