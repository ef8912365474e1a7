// Forward selection, as in Galvão 2021. It adds a kind of feature on all electrodes at once.

import type { Column } from '../../pipeline/design/columns.ts';
import { mean } from '../../reference/float/statistics.ts';
import { ranked } from '../ranking.ts';
import { countToKeep } from '../recipes/selection.ts';
import { type HeadData, validate } from './validation.ts';
import type { RowFold } from '../experiments/inner-folds.ts';

/** A feature's name without its electrode, such as `alpha.activity (differential)`. */
export function kindOf({ suffix, asymmetry }: Column): string {
  return asymmetry ? `${suffix} (${asymmetry})` : suffix;
}

export function selectForward(
  candidate: HeadData,
  folds: RowFold[],
  columns: Map<string, Column>,
  keep?: number,
): string[] {
  const { features, reporter } = candidate.data;
  const kind = (feature: string): string => kindOf(columns.get(feature) as Column);
  const scoreOf = (kinds: string[]): number =>
    mean(validate(candidate, folds, (feature) => kinds.includes(kind(feature))));

  const kinds = [...new Set(features.map(kind))];
  const alone = kinds.map((one, done) => {
    reporter.progress('Ranking features', done, kinds.length);
    return scoreOf([one]);
  });
  const order = ranked(kinds, alone);
  const countWhileRising = (): number => {
    let [count, best] = [1, Math.max(...alone)];
    for (; count < order.length; count++) {
      const score = scoreOf(order.slice(0, count + 1));
      if (score <= best) break;
      best = score;
    }
    return count;
  };
  const kept = order.slice(0, keep ? countToKeep(keep, order.length) : countWhileRising());
  return features.filter((feature) => kept.includes(kind(feature)));
}
