// Scores each subject alone. Intervals are over subjects, since one person's windows are
// correlated.

import type { Target } from '../../../../codegen/plan/plan.ts';
import {
  type FoldOutcome,
  scoreFolds,
  type TargetScores,
} from '../../../learning/evaluation/scoring.ts';

export interface SubjectScores {
  subject: string;
  windows: number;
  targets: Record<string, TargetScores>;
}

export function scoreSubjects(targets: Target[], outcomes: FoldOutcome[]): SubjectScores[] {
  const bySubject = new Map<string, FoldOutcome[]>();
  for (const outcome of outcomes) {
    for (const subject of new Set(outcome.test.map(({ trial }) => trial.subject))) {
      const own = <Row>(rows: Row[]): Row[] =>
        rows.filter((_, row) => outcome.test[row].trial.subject === subject);
      const { train, test, float, fixed } = outcome;
      const share = { train, test: own(test), float: own(float), fixed: own(fixed) };
      bySubject.set(subject, [...(bySubject.get(subject) ?? []), share]);
    }
  }
  return [...bySubject]
    .sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }))
    .map(([subject, shares]) => ({
      subject,
      windows: shares.reduce((sum, { test }) => sum + test.length, 0),
      targets: scoreFolds(targets, shares),
    }));
}
