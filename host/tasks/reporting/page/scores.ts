// How scores are named and chosen, wherever they appear.

import type { Evaluation } from '../../../learning/evaluation/evaluate.ts';
import type { Scores, TargetScores } from '../../../learning/evaluation/scoring.ts';
import { decimal } from './axis.ts';
import { SERIES } from './marks.ts';

export interface Metric {
  key: keyof Scores;
  title: string;
  lowerIsBetter?: boolean;
}

const PCC: Metric = { key: 'pcc', title: 'PCC' };
const MAE: Metric = { key: 'mae', title: 'MAE', lowerIsBetter: true };
const BALANCED: Metric = { key: 'balancedAccuracy', title: 'balanced accuracy' };
const OF_CLASSES: Metric[] = [
  { key: 'accuracy', title: 'accuracy' },
  BALANCED,
  { key: 'f1', title: 'F1' },
];

function isRating({ fixed }: TargetScores): boolean {
  return fixed.pcc !== undefined;
}

export function allMetrics(scores: TargetScores): Metric[] {
  if (!isRating(scores)) return OF_CLASSES;
  const highLow = OF_CLASSES.map(({ key, title }) => ({ key, title: `high/low ${title}` }));
  return [PCC, MAE, { key: 'rmse', title: 'RMSE', lowerIsBetter: true }, ...highLow];
}

/** The one score that stands for a target, over all held-out windows. */
export function mainMetric(scores: TargetScores): Metric {
  return isRating(scores) ? PCC : BALANCED;
}

/** The score for one person. It is not PCC, which is undefined if they gave only one rating. */
export function personalMetric(scores: TargetScores): Metric {
  return isRating(scores) ? MAE : BALANCED;
}

/** Float, fixed and trivial. */
export function valuesOf(scores: TargetScores, { key }: Metric): number[] {
  return SERIES.map((series) => scores[series][key] as number);
}

export function cellsOf(scores: TargetScores, metric: Metric): string[] {
  return valuesOf(scores, metric).map((value) => decimal(value));
}

export function captionOf(target: string, { title, lowerIsBetter }: Metric): string {
  return `${target}: ${title}, ${lowerIsBetter ? 'lower' : 'higher'} is better`;
}

/** Names the split, to follow "on" in a sentence. */
export function splitPhrase({ split, enrolment, perSubject }: Evaluation): string {
  return [
    split === 'test' ? 'the test data' : `the ${split} split`,
    split === 'shuffled' && ' (which leaks)',
    perSubject && ' within each subject',
    enrolment && ` after ${enrolment.seconds} s of enrolment`,
  ]
    .filter(Boolean)
    .join('');
}
