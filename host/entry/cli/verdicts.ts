// The outcome of verifying on each board, as text, JSON, JUnit and an exit status.

import type { EegforgeError } from '../../support/errors.ts';
import type { TestCase, TestSuite } from '../../tasks/verification/junit.ts';
import { describeLimit, type LimitCheck } from '../../tasks/verification/limits.ts';

export interface Finding {
  facts: { windows: number; mismatches: number; how?: string };
  lines: string[];
  limits: LimitCheck[];
}

export type Verdict = { target: string; seconds: number } & (Finding | { error: EegforgeError });

export function exitStatusOf(verdict: Verdict): number {
  if ('error' in verdict) return verdict.error.exitStatus;
  return verdict.facts.mismatches === 0 && verdict.limits.every(({ ok }) => ok) ? 0 : 1;
}

export function limitLines(limits: LimitCheck[]): string[] {
  return limits.map((check) => `  limit         ${describeLimit(check)}`);
}

export function verdictLines(verdict: Verdict): string[] {
  if ('error' in verdict) return [`FAILED on ${verdict.target}: ${verdict.error.message}`];
  return [...verdict.lines, ...limitLines(verdict.limits)];
}

export function verdictFacts(verdict: Verdict): object {
  const outcome =
    'error' in verdict
      ? { error: verdict.error.message }
      : { ...verdict.facts, limits: verdict.limits };
  return { target: verdict.target, ok: exitStatusOf(verdict) === 0, ...outcome };
}

/** With one board, its own keys. With several, their sums and each one's result. */
export function summaryFacts(verdicts: Verdict[]): object {
  if (verdicts.length === 1) return verdictFacts(verdicts[0]);
  const sum = (key: 'windows' | 'mismatches'): number =>
    verdicts.reduce((total, verdict) => total + ('facts' in verdict ? verdict.facts[key] : 0), 0);
  return {
    ok: verdicts.every((verdict) => exitStatusOf(verdict) === 0),
    windows: sum('windows'),
    mismatches: sum('mismatches'),
    results: verdicts.map(verdictFacts),
  };
}

function testCases(verdict: Verdict): TestCase[] {
  const name = 'equals the integer reference';
  if ('error' in verdict) {
    const outcome = verdict.error.exitStatus === 1 ? 'failure' : 'error';
    return [{ name, outcome, lines: [verdict.error.message] }];
  }
  const outcome = (ok: boolean): TestCase['outcome'] => (ok ? 'passed' : 'failure');
  return [
    { name, outcome: outcome(verdict.facts.mismatches === 0), lines: verdict.lines },
    ...verdict.limits.map((check) => ({
      name: `keeps to --max-${check.name}`,
      outcome: outcome(check.ok),
      lines: [describeLimit(check)],
    })),
  ];
}

export function testSuite(verdict: Verdict): TestSuite {
  return { name: verdict.target, seconds: verdict.seconds, cases: testCases(verdict) };
}
