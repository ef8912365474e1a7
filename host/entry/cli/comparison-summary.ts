// A comparison as text, for `compare` and `select`.

import type { Comparison, Difference } from '../../learning/evaluation/compare.ts';
import { SPLITS } from '../../learning/experiments/split-names.ts';
import { counted, grouped, table } from '../../support/text/format.ts';
import { SYNTHETIC_NOTE } from '../../data/datasets/dataset.ts';

const TITLES = {
  pcc: 'PCC',
  mae: 'MAE',
  accuracy: 'accuracy',
  balancedAccuracy: 'balanced accuracy',
};
const RATING_SCORES = ['pcc', 'mae'] as const;
const CLASS_SCORES = ['accuracy', 'balancedAccuracy'] as const;
const SIGNIFICANCE = 0.05;

export const T_TEST_CAUTION =
  'Folds share training data, so they are not independent, and these p-values are too small. Read them as a guide.';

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

export function comparisonLines(comparison: Comparison): string[] {
  const { split, folds, recipes, tests, synthetic } = comparison;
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
    T_TEST_CAUTION,
    ...(synthetic ? [SYNTHETIC_NOTE] : []),
  ];
}
