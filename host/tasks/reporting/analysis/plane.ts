// Ratings and fixed-point predictions on the plane of valence and arousal.

import type { Target } from '../../../../codegen/plan/plan.ts';
import type { FoldOutcome } from '../../../learning/evaluation/scoring.ts';
import { mean } from '../../../reference/float/statistics.ts';

/** Valence and arousal, each from 0 to 1. */
export type Point = [number, number];

/** Windows that were rated alike, with their mean rating and their mean prediction. */
interface RatingGroup {
  trials: number;
  windows: number;
  rated: Point;
  predicted: Point;
}

export interface Plane {
  /** Valence and arousal share it. */
  scale: Extract<Target, { kind: 'rating' }>;
  /** Predicted windows, by level of valence and then of arousal. */
  density: number[][];
  groups: RatingGroup[];
  /** There were too many different ratings to draw, so close ones share a group. */
  pooled: boolean;
}

const DENSITY_LEVELS = 17;
const MOST_GROUPS = 25;
const POOLED_LEVELS = 4;

/** Level 0 is centred on a rating of 0, and the last on 1, so that whole ratings lie on no edge. */
function levelOf(value: number, levels: number): number {
  return Math.round(Math.min(Math.max(value, 0), 1) * (levels - 1));
}

/** Undefined unless valence and arousal are both predicted as ratings. */
export function planeOf(targets: Target[], outcomes: FoldOutcome[]): Plane | undefined {
  const [across, up] = ['valence', 'arousal'].map((wanted) =>
    targets.findIndex(({ name }) => name === wanted),
  );
  const scale = targets[across];
  if (across < 0 || up < 0 || scale.kind !== 'rating') return undefined;
  const pointOf = (values: number[]): Point => [values[across], values[up]];
  const windows = outcomes.flatMap(({ test, fixed }) =>
    test.map(({ trial, truth }, row) => ({
      trial,
      rated: pointOf(truth),
      predicted: pointOf(fixed[row]),
    })),
  );

  const pooled = new Set(windows.map(({ rated }) => String(rated))).size > MOST_GROUPS;
  const density = Array.from({ length: DENSITY_LEVELS }, () => Array(DENSITY_LEVELS).fill(0));
  const byRating = new Map<string, typeof windows>();
  for (const window of windows) {
    const [column, row] = window.predicted.map((value) => levelOf(value, DENSITY_LEVELS));
    density[column][row]++;
    const key = String(window.rated.map((at) => (pooled ? levelOf(at, POOLED_LEVELS) : at)));
    if (!byRating.has(key)) byRating.set(key, []);
    byRating.get(key)?.push(window);
  }
  const groups = [...byRating.values()]
    .map((group) => ({
      trials: new Set(group.map(({ trial }) => trial)).size,
      windows: group.length,
      rated: centreOf(group.map(({ rated }) => rated)),
      predicted: centreOf(group.map(({ predicted }) => predicted)),
    }))
    .sort(({ rated: a }, { rated: b }) => a[0] - b[0] || a[1] - b[1]);
  return { scale, density, groups, pooled };
}

function centreOf(points: Point[]): Point {
  return [mean(points.map(([across]) => across)), mean(points.map(([, up]) => up))];
}
