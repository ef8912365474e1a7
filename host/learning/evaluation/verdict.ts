// Decides, for each target, whether its score is shown to be better than guessing, and says why.

import type { Target } from '../../../codegen/plan/plan.ts';
import type { Trial } from '../../data/datasets/dataset.ts';
import { recordingKey } from '../../data/datasets/sessions.ts';
import { mean, median } from '../../reference/float/statistics.ts';
import { groupBy } from '../../support/group-by.ts';
import { grouped } from '../../support/text/format.ts';
import type { Leak } from '../experiments/leaks.ts';
import { GROUP_KEYS } from '../experiments/splits.ts';
import { type Knowledge, knowledgeOf, scoresWithoutEeg } from './guesses.ts';
import {
  type Estimate,
  estimateScore,
  intervalOf,
  type Sampling,
  unitsNeeded,
} from './interval.ts';
import {
  type FoldOutcome,
  modelScores,
  predictionScores,
  type ScoredOutput,
  scoredOutputs,
  scoreFolds,
  type Scores,
  type TargetScores,
} from './scoring.ts';

export interface TargetResult extends TargetScores {
  /** The fixed-point model before smoothing. */
  unsmoothed: Scores;
  /** The best guess from all that the model knew but the signal. */
  withoutEeg: Scores;
  /** Of the fixed-point score, at 95%. */
  interval: { metric: 'pcc' | 'balancedAccuracy'; low: number; high: number };
  verdict: 'better' | 'not shown';
  /** Why, and for "not shown" what would settle it. */
  reason: string;
  /** What the interval counts. `more` is about how many more would settle the verdict. */
  units: { kind: UnitKind; count: number; more?: number };
  /** Each person's fixed-point score: MAE for a rating, and otherwise balanced accuracy. */
  subjects: { subject: string; windows: number; fixed: number; trivial: number }[];
}

type UnitKind = keyof typeof GROUP_KEYS;

const UNIT_NAMES: Record<UnitKind, [one: string, many: string]> = {
  subject: ['person', 'people'],
  session: ['session', 'sessions'],
  trial: ['trial', 'trials'],
};

function countedUnits(count: number, kind: UnitKind, adjective = ''): string {
  return `${grouped(count)} ${adjective}${UNIT_NAMES[kind][count === 1 ? 0 : 1]}`;
}

/** The largest kind of group that is held out whole, and of which there are several. */
function unitOf(knowledge: Knowledge[]): UnitKind {
  const isUnit = (kind: 'subject' | 'session'): boolean =>
    new Set(knowledge.map(({ heldOut }) => heldOut[kind])).size > 1 &&
    knowledge.every(({ heldOut, trained }) => trained.every((own) => own[kind] !== heldOut[kind]));
  return (['subject', 'session'] as const).find(isUnit) ?? 'trial';
}

/**
 * In cross-validation each unit also trains the other units' models, which about doubles the
 * variance (Nadeau and Bengio 2003). With under 20 trials that is outweighed by a bias: holding a
 * trial out makes its class the rarer one, and lowers the score.
 */
function samplingOf(kind: UnitKind, isTest: boolean): Sampling {
  const { subject, session } = GROUP_KEYS;
  const clusters = { subject: [], session: [subject], trial: [subject, session, recordingKey] };
  const inflation = (units: number): number => {
    if (isTest) return 1;
    return kind === 'trial' ? Math.min(Math.max(units / 20, 1), 2) : 2;
  };
  return { unit: GROUP_KEYS[kind], clusters: clusters[kind], inflation };
}

/** Finds a trial, or a recording that has one label throughout, on both sides of a fold. */
function sharedRecording(knowledge: Knowledge[], isEnrolled: boolean): Leak | undefined {
  const labelOf = ({ label, valence, arousal, dominance }: Trial): string =>
    JSON.stringify([label, valence, arousal, dominance]);
  const recordings = groupBy(
    knowledge.map(({ heldOut }) => heldOut),
    ({ recording }) => recording,
  );
  const shared = knowledge.find(({ heldOut, everyone }) => {
    const known = everyone.filter(({ recording }) => recording === heldOut.recording);
    if (known.length === 0) return false;
    const all = [...known, ...(recordings.get(heldOut.recording) ?? [])];
    return (
      known.some(({ trial }) => trial === heldOut.trial) ||
      all.every(({ trial }) => labelOf(trial) === labelOf(heldOut.trial))
    );
  });
  if (!shared) return undefined;
  return {
    reason: `One recording of one label is on both sides of the split (${shared.heldOut.trial.origin}), so a model that only recognises recordings scores well, whatever the labels.`,
    remedy: isEnrolled
      ? 'Test on other recordings than the enrolled ones: train on a part of each person, with --per-subject or --split session.'
      : 'Hold out whole recordings, with --split trial, session or subject.',
  };
}

function subjectScores(output: ScoredOutput, outcomes: FoldOutcome[]): TargetResult['subjects'] {
  const windows = outcomes.flatMap(({ test, fixed }) =>
    test.map(({ trial, truth }, at) => ({ subject: trial.subject, truth, prediction: fixed[at] })),
  );
  const { rating } = output;
  const centre = rating ? median(Float64Array.from(windows, ({ truth }) => rating(truth))) : 0;
  const chance = 1 / new Set(windows.map(({ truth }) => output.class(truth))).size;
  return [...groupBy(windows, ({ subject }) => subject)]
    .sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }))
    .map(([subject, own]) => {
      const truth = own.map((window) => window.truth);
      const { mae, balancedAccuracy } = predictionScores(
        output,
        truth,
        own.map(({ prediction }) => prediction),
      );
      return {
        subject,
        windows: own.length,
        fixed: mae ?? balancedAccuracy,
        trivial: rating ? mean(truth.map((values) => Math.abs(rating(values) - centre))) : chance,
      };
    });
}

type Judged = Pick<TargetResult, 'interval' | 'verdict' | 'reason' | 'units'>;

function judge(
  { fixed, trivial, withoutEeg }: Record<'fixed' | 'trivial' | 'withoutEeg', Scores>,
  estimate: Estimate,
  kind: UnitKind,
  leak: Leak | undefined,
): Judged {
  const metric = fixed.pcc === undefined ? 'balancedAccuracy' : 'pcc';
  const toShare = (score = 0): number => (metric === 'pcc' ? (1 + score) / 2 : score);
  const [low, high] = intervalOf(estimate).map((end) => (metric === 'pcc' ? 2 * end - 1 : end));
  const [score = 0, chance = 0, guess = 0] = [fixed, trivial, withoutEeg].map((all) => all[metric]);
  const count = estimate.units;
  const heldOut = countedUnits(count, kind, 'held-out ');
  const best = `${guess > chance + 1e-9 ? 'the best guess without EEG' : 'the trivial guess'} (${guess.toFixed(2)})`;
  const result = (verdict: Judged['verdict'], reason: string, more?: number): Judged => ({
    interval: { metric, low, high },
    verdict,
    reason,
    units: { kind, count, more },
  });
  if (!leak && low > guess)
    return result('better', `Over ${heldOut}, the whole interval lies above ${best}.`);

  const moreFor = (wanted: Estimate, toBeat: number): number | undefined =>
    (unitsNeeded(wanted, toShare(toBeat)) ?? count) - count || undefined;
  const atLeast = moreFor({ ...estimate, share: 1, spread: () => 0 }, chance);
  const tooFew =
    atLeast &&
    `With ${heldOut}, not even a perfect score could be told from luck: that takes at least ${countedUnits(atLeast, kind, 'more ')}.`;
  if (leak) {
    const sentences = [leak.reason, leak.remedy, tooFew];
    return result('not shown', sentences.filter(Boolean).join(' '), atLeast);
  }
  const more = count > 1 ? moreFor(estimate, guess) : undefined;
  if (more) {
    const reason = `The score is above ${best}, but with ${heldOut} that may be luck. If it holds, about ${countedUnits(more, kind, 'more ')} would settle it.`;
    const instead =
      kind === 'session' ? ' To judge one session by its trials, give it as --test.' : '';
    return result('not shown', reason + instead, more);
  }
  if (tooFew) return result('not shown', tooFew, atLeast);
  return result(
    'not shown',
    `Over ${heldOut}, the score is ${score > guess ? 'barely' : 'not'} above ${best}. To change that, try another recipe, or more ${UNIT_NAMES[kind][1]} to learn from.`,
  );
}

/** Scores the folds, and gives each target its verdict. `isTest` says that no split was made. */
export function judgeFolds(
  targets: Target[],
  outcomes: FoldOutcome[],
  { leaks, isTest }: { leaks: Leak[]; isTest: boolean },
): Record<string, TargetResult> {
  const scores = scoreFolds(targets, outcomes);
  const knowledge = knowledgeOf(outcomes);
  const kind = unitOf(knowledge);
  const shared = sharedRecording(knowledge, outcomes[0].enrolled !== undefined);
  const sampling = samplingOf(kind, isTest);
  const entries = scoredOutputs(targets).map((output, index): [string, TargetResult] => {
    const own = {
      ...scores[output.name],
      unsmoothed: modelScores(output, outcomes, 'unsmoothed'),
      withoutEeg: scoresWithoutEeg(knowledge, output),
    };
    // The quadrant that follows the targets is made of two of them.
    const names = index < targets.length ? [output.name] : [output.name, 'valence', 'arousal'];
    const leak = leaks.find(({ target }) => target === undefined || names.includes(target));
    const judged = judge(own, estimateScore(output, outcomes, sampling), kind, leak ?? shared);
    return [output.name, { ...own, ...judged, subjects: subjectScores(output, outcomes) }];
  });
  return Object.fromEntries(entries);
}
