// Backward elimination of electrodes, as in Khateeb 2021.

import type { Column } from '../../pipeline/design/columns.ts';
import { mean } from '../../reference/float/statistics.ts';
import { survivors } from '../ranking.ts';
import { countToKeep } from '../recipes/selection.ts';
import { type HeadData, validate } from './validation.ts';
import type { RowFold } from '../experiments/inner-folds.ts';

/** The share of the electrodes that a round removes. Below 16 electrodes, that is one. */
const STEP = 1 / 8;

/** This search fits many models on nearly all of the features, so it samples fewer windows. */
export const ELECTRODE_SEARCH_WINDOWS = 400;

/**
 * Returns the features of the electrodes that remain. All heads choose together, since they share
 * one headset. Without `keep`, the best-scoring set is kept, and the smaller set wins a tie.
 */
export function eliminateElectrodes(
  candidates: HeadData[],
  folds: RowFold[],
  columns: Map<string, Column>,
  keep?: number,
): string[] {
  const { reporter } = candidates[0].data;
  const features = candidates.flatMap(({ data }) => data.features);
  const needs = (feature: string): number[] => (columns.get(feature) as Column).channels;
  const givenBy = (electrodes: number[]) => (feature: string) =>
    needs(feature).every((electrode) => electrodes.includes(electrode));
  const scoreOf = (electrodes: number[]): number =>
    mean(candidates.flatMap((candidate) => validate(candidate, folds, givenBy(electrodes))));

  let left = [...new Set(features.flatMap(needs))];
  const total = left.length;
  const fewest = countToKeep(keep ?? 1, total);
  let best = { electrodes: left, score: scoreOf(left) };
  while (left.length > fewest) {
    reporter.progress('Eliminating electrodes', total - left.length, total - fewest);
    const scores = left.map((one) => -scoreOf(left.filter((other) => other !== one)));
    const next = [STEP, 0]
      .map((step) => survivors(left, scores, step, fewest))
      .find((some) => candidates.every(({ data }) => data.features.some(givenBy(some))));
    // Stops where a head would be left with no feature, such as on losing its last asymmetry pair.
    if (!next) break;
    left = next;
    const score = keep ? best.score : scoreOf(left);
    if (score >= best.score) best = { electrodes: left, score };
  }
  return features.filter(givenBy(best.electrodes));
}
