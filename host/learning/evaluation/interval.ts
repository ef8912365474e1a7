// The 95% interval of a pooled score. Windows are much alike within a trial, a session or a person,
// so the uncertainty comes from how the score varies between such units.
// docs/reference/scores.md has the method.

import { mean, variance } from '../../reference/float/statistics.ts';
import { groupBy } from '../../support/group-by.ts';
import type { Trial } from '../../data/datasets/dataset.ts';
import type { FoldOutcome, ScoredOutput } from './scoring.ts';
import { criticalT } from './t-test.ts';

const TAILS = 0.05;

/**
 * A score as a share from 0 to 1, and its uncertainty. A spread is the score's variance as a
 * multiple of one coin toss's, which is share · (1 − share).
 */
export interface Estimate {
  share: number;
  /** The share that guessing gets. */
  chance: number;
  units: number;
  /** The measured spread, scaled to this many units. */
  spread(units: number): number;
  /** The least spread that is believed of this many units, since a few may agree by luck. */
  leastSpread(units: number): number;
}

/** How the held-out windows fall into independent units. */
export interface Sampling {
  unit: UnitKey;
  /** Larger groups, such as the people that trials belong to. They count if they vary more. */
  clusters: UnitKey[];
  /** How much the variance between this many units understates the score's. */
  inflation(units: number): number;
}

type UnitKey = (trial: Trial) => string;

/** A score that is computed from sums over windows, so that leaving a unit out is a subtraction. */
interface Statistic {
  length: number;
  add(sums: Float64Array, truth: number[], prediction: number[]): void;
  share(sums: Float64Array): number;
}

/** The sums are each class's windows, and then each class's correct predictions. */
function balancedAccuracy(output: ScoredOutput): Statistic {
  const classes = output.labels.length;
  return {
    length: 2 * classes,
    add(sums, truth, prediction) {
      sums[output.class(truth)]++;
      if (output.class(truth) === output.class(prediction)) sums[classes + output.class(truth)]++;
    },
    share: (sums) =>
      mean(output.labels.flatMap((_, at) => (sums[at] > 0 ? sums[classes + at] / sums[at] : []))),
  };
}

/** PCC, moved from −1..1 to 0..1. Without a true correlation it then varies as a coin toss does. */
function correlation(rating: (targets: number[]) => number): Statistic {
  return {
    length: 6,
    add(sums, truth, prediction) {
      const [x, y] = [rating(truth), rating(prediction)];
      [1, x, y, x * x, y * y, x * y].forEach((term, at) => (sums[at] += term));
    },
    share(sums) {
      const [, x, y, xx, yy, xy] = sums.map((sum) => sum / sums[0]);
      const [varianceX, varianceY] = [xx - x * x, yy - y * y];
      if (Math.min(varianceX, varianceY) < 1e-12) return 0.5;
      const pcc = (xy - x * y) / Math.sqrt(varianceX * varianceY);
      return Math.min(Math.max((1 + pcc) / 2, 0), 1);
    },
  };
}

function sumOf(parts: Float64Array[]): Float64Array {
  return parts.reduce((total, part) => total.map((sum, at) => sum + part[at]));
}

/** Tukey's jackknife: the variance of a score, from leaving out each part in turn. */
function jackknifeVariance(parts: Float64Array[], { share }: Statistic): number {
  if (parts.length < 2) return 0;
  const total = sumOf(parts);
  const without = parts.map((part) => share(total.map((sum, at) => sum - part[at])));
  return (parts.length - 1) * variance(without);
}

/** Estimates the fixed-point model's PCC for a rating, and otherwise its balanced accuracy. */
export function estimateScore(
  output: ScoredOutput,
  outcomes: FoldOutcome[],
  { unit, clusters, inflation }: Sampling,
): Estimate {
  const statistic = output.rating ? correlation(output.rating) : balancedAccuracy(output);
  const ofTrials = new Map<Trial, Float64Array>();
  for (const { test, fixed } of outcomes) {
    test.forEach(({ trial, truth }, at) => {
      const sums = ofTrials.get(trial) ?? new Float64Array(statistic.length);
      statistic.add(sums, truth, fixed[at]);
      ofTrials.set(trial, sums);
    });
  }
  const partsBy = (key: UnitKey): Float64Array[] =>
    Array.from(groupBy([...ofTrials], ([trial]) => key(trial)).values(), (own) =>
      sumOf(own.map(([, sums]) => sums)),
    );
  const parts = partsBy(unit);
  const share = statistic.share(sumOf(parts));
  const spreadOver = (some: Float64Array[]): number =>
    share > 0 && share < 1 ? jackknifeVariance(some, statistic) / (share * (1 - share)) : 0;
  const ofUnits = spreadOver(parts);
  const ofClusters = Math.max(0, ...clusters.map((key) => spreadOver(partsBy(key))));
  const unitsByClass = output.labels
    .map((_, at) => parts.filter((sums) => sums[at] > 0).length)
    .filter((units) => units > 0);
  const luck = output.rating ? 4 / parts.length ** 2 : luckOf(unitsByClass, parts.length);
  return {
    share,
    chance: output.rating ? 0.5 : 1 / unitsByClass.length,
    units: parts.length,
    spread: (units) => (Math.max(inflation(units) * ofUnits, ofClusters) * parts.length) / units,
    leastSpread: (units) => luck * (parts.length / units) ** 2,
  };
}

/**
 * The spread if two of the units were coin tosses and the rest agreed. Where a unit holds only one
 * class, as a trial does, it is two units of each class. A rating counts as two classes.
 */
function luckOf(unitsByClass: number[], units: number): number {
  const ofClasses = mean(unitsByClass.map((count) => 1 / count ** 2)) / unitsByClass.length;
  return 2 * Math.max(ofClasses, 1 / units ** 2);
}

/** Wilson's interval, which stays within 0..1 and has a width even at the ends. */
export function intervalOf(estimate: Estimate, units = estimate.units): [number, number] {
  const { share, chance, spread, leastSpread } = estimate;
  if (units < 2) return [0, 1];
  const weight = criticalT(TAILS, units - 1) ** 2 * Math.max(spread(units), leastSpread(units));
  const reach = Math.sqrt(weight * share * (1 - share) + weight ** 2 / 4);
  const end = (offset: number): number => (share + weight / 2 + offset) / (1 + weight);
  // However well the units agree, up to this part of all units may be of a kind that was not met,
  // on which the model only guesses.
  const unmet = 1 - (TAILS / 2) ** (1 / units);
  const low = Math.min(end(-reach), share - unmet * Math.max(share - chance, 0));
  return [Math.max(low, 0), Math.max(Math.min(end(reach), 1), share)];
}

/** Beyond this many units, a count would be no practical advice. */
const MOST_UNITS = 2000;

/** About how many units like these would lift the interval above `toBeat`, if any number would. */
export function unitsNeeded(estimate: Estimate, toBeat: number): number | undefined {
  if (estimate.share <= toBeat) return undefined;
  for (let units = estimate.units; units <= MOST_UNITS; units += Math.ceil(units / 20))
    if (intervalOf(estimate, units)[0] > toBeat) return units;
  return undefined;
}
