// The 95% interval of a pooled score. Windows are much alike within a trial, a session or a person,
// so the uncertainty comes from how the score varies between such units.
// docs/reference/scores.md has the method.

import { mean, variance } from '../../reference/float/statistics.ts';
import { groupBy } from '../../support/group-by.ts';
import type { Trial } from '../../data/datasets/dataset.ts';
import type { FoldOutcome, ScoredOutput } from './scoring.ts';
import { criticalT } from './t-test.ts';

const TAILS = 0.05;

/** A score as a share from 0 to 1, and its uncertainty. */
export interface Estimate {
  share: number;
  units: number;
  /** The variance, as a multiple of one coin toss's: share · (1 − share). */
  spread: number;
  /** Added to `spread`, since a few units may agree by luck. It fades as 1 / units². */
  allowance: number;
}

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

export type UnitKey = (trial: Trial) => string;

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

/**
 * Estimates the fixed-point model's main score. `clusters` are larger groups of the units, such as
 * the people that trials belong to: if the score varies more between those, that variance is used.
 */
export function estimateScore(
  output: ScoredOutput,
  outcomes: FoldOutcome[],
  { unit, clusters, isCrossValidated }: Sampling,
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
  // Each unit also trains the other units' models, which about doubles the variance of a
  // cross-validated score (Nadeau and Bengio 2003).
  const inflation = isCrossValidated ? 2 : 1;
  const scoreVariance = Math.max(
    inflation * jackknifeVariance(parts, statistic),
    ...clusters.map((key) => jackknifeVariance(partsBy(key), statistic)),
  );
  const tossVariance = share * (1 - share);
  return {
    share,
    units: parts.length,
    spread: tossVariance > 1e-12 ? scoreVariance / tossVariance : 0,
    allowance: inflation * luckOf(output, parts),
  };
}

/** How the held-out windows fall into independent units. */
export interface Sampling {
  unit: UnitKey;
  clusters: UnitKey[];
  isCrossValidated: boolean;
}

/**
 * The spread that one more unit would add if its score were a coin toss. Where units hold only some
 * of the classes, as trials do, there is one such unit for each class.
 */
function luckOf(output: ScoredOutput, parts: Float64Array[]): number {
  if (output.rating) return 2 / parts.length ** 2;
  const unitsByClass = output.labels
    .map((_, at) => parts.filter((sums) => sums[at] > 0).length)
    .filter((units) => units > 0);
  const ofClasses = mean(unitsByClass.map((units) => 1 / units ** 2)) / unitsByClass.length;
  return Math.max(ofClasses, 1 / parts.length ** 2);
}

/** Wilson's interval, which stays within 0..1 and has a width even at the ends. */
export function intervalOf({ share, units, spread, allowance }: Estimate): [number, number] {
  if (units < 2) return [0, 1];
  const weight = criticalT(TAILS, units - 1) ** 2 * (spread + allowance);
  const reach = Math.sqrt(weight * share * (1 - share) + weight ** 2 / 4);
  const end = (offset: number): number => (share + weight / 2 + offset) / (1 + weight);
  return [Math.min(Math.max(end(-reach), 0), share), Math.max(Math.min(end(reach), 1), share)];
}

/** Beyond this many units, a count would be no practical advice. */
const MOST_UNITS = 2000;

/** About how many units like these would lift the interval above `toBeat`, if any number would. */
export function unitsNeeded(estimate: Estimate, toBeat: number): number | undefined {
  const { share, spread, allowance } = estimate;
  if (share <= toBeat) return undefined;
  for (let units = estimate.units; units <= MOST_UNITS; units += Math.ceil(units / 20)) {
    const ratio = estimate.units / units;
    const [low] = intervalOf({
      share,
      units,
      spread: spread * ratio,
      allowance: allowance * ratio ** 2,
    });
    if (low > toBeat) return units;
  }
  return undefined;
}
