// Finds leaks: ways in which a model can score well on held-out data without having learnt anything
// that holds for new data.

import { resolve } from 'node:path';
import type { Segment, Trial } from '../../data/datasets/dataset.ts';
import type { FeatureSource } from '../../pipeline/extraction/feature-source.ts';
import { groupBy } from '../../support/group-by.ts';
import { listed } from '../../support/text/hints.ts';
import { follows, possibleConfounds, type TrialFold } from './confounds.ts';
import { findCopies } from './copies.ts';
import type { Example, Experiment } from './experiment.ts';
import type { Fold } from './splits.ts';

export interface Leak {
  /** Absent if it spoils every target. */
  target?: string;
  reason: string;
  remedy: string;
}

type Pair = [Segment, Segment];

/** One window of each trial, which stands for the trial's targets and its baseline. */
type Firsts = Map<Trial, Example>;

/** Rows that meet may overlap by the rounding of their times. */
const ROUNDING_SECONDS = 0.001;
const MOST_NAMED_PAIRS = 5;

/** Rows of one file that overlap in time, however briefly. */
function overlappingRows(segments: Segment[]): Pair[] {
  const startOf = ({ startSeconds = 0 }: Segment): number => startSeconds;
  const wholeFiles = segments
    .filter(({ stored }) => !stored)
    .sort((a, b) => startOf(a) - startOf(b));
  const pairs: Pair[] = [];
  for (const rows of groupBy(wholeFiles, ({ file }) => resolve(file)).values()) {
    rows.forEach((row, at) => {
      const end = (row.endSeconds ?? Infinity) - ROUNDING_SECONDS;
      for (let later = at + 1; later < rows.length && startOf(rows[later]) < end; later++)
        pairs.push([row, rows[later]]);
    });
  }
  return pairs;
}

function pairsOfSameSignal(source: FeatureSource, segments: Segment[]): Pair[] {
  const live = segments.filter((segment) => source.surveyOf(segment).landmarks.length > 0);
  // An exact copy needs no confirming, so it is found even where it has too few landmarks for that.
  const identical = [...groupBy(live, (segment) => source.surveyOf(segment).signalHash).values()];
  const copies = findCopies(live.map((segment) => source.surveyOf(segment).landmarks));
  return [
    ...overlappingRows(segments),
    ...identical.flatMap((same) => same.slice(1).map((copy, at): Pair => [same[at], copy])),
    ...copies.map(([a, b]): Pair => [live[a], live[b]]),
  ];
}

function pairName([a, b]: Pair): string {
  if (a.file !== b.file) return [a.file, b.file].sort().join(' and ');
  return a.origin === b.origin
    ? `${a.file} and itself`
    : `${a.file} at ${[a.origin, b.origin].sort().join(' and at ')}`;
}

function sharedSignal(source: FeatureSource, firsts: Firsts, folds: TrialFold[]): Leak[] {
  const withBaselines = (trials: Trial[]): Set<Segment> =>
    new Set(trials.flatMap((trial) => [trial, ...(firsts.get(trial)?.baseline?.rows ?? [])]));
  // Two baselines may be the same: neither has a label, and neither is scored.
  const pairs = pairsOfSameSignal(source, [...withBaselines([...firsts.keys()])]).filter((pair) =>
    pair.some((segment) => firsts.has(segment)),
  );
  const names = new Set<string>();
  for (const fold of pairs.length > 0 ? folds : []) {
    const [train, test] = [fold.train, fold.test].map(withBaselines);
    for (const [a, b] of pairs) {
      const isDivided = (train.has(a) && test.has(b)) || (train.has(b) && test.has(a));
      if (isDivided) names.add(pairName([a, b]));
    }
  }
  if (names.size === 0) return [];
  return [
    {
      reason: `The same signal is both trained on and held out: ${listed([...names], MOST_NAMED_PAIRS)}.`,
      remedy: 'Remove one of each pair, or cut them so that they do not overlap.',
    },
  ];
}

export function findLeaks({ source, targets }: Experiment, folds: Fold[]): Leak[] {
  const firsts: Firsts = new Map();
  const trialsOf = (examples: Example[]): Trial[] => {
    const trials = new Set<Trial>();
    for (const example of examples) {
      trials.add(example.trial);
      if (!firsts.has(example.trial)) firsts.set(example.trial, example);
    }
    return [...trials];
  };
  const trialFolds = folds.map(({ train, test }) => ({
    train: trialsOf(train),
    test: trialsOf(test),
  }));
  const confounds = possibleConfounds(
    new Map([...firsts.keys()].map((trial) => [trial, source.surveyOf(trial).amplifier])),
  );
  const confounded = targets.flatMap((target, index): Leak[] => {
    const truths = new Map([...firsts].map(([trial, { truth }]) => [trial, truth[index]]));
    const found = confounds.find((confound) => follows(target, truths, confound, trialFolds));
    if (!found) return [];
    const reason = `The ${target.name} only follows ${found.name}, so a model that recognises that scores well without learning the ${target.name}.`;
    return [{ target: target.name, reason, remedy: found.remedy }];
  });
  return [...sharedSignal(source, firsts, trialFolds), ...confounded];
}
