// Which stretch of a dataset stands for a wearer's calibration.

import type { Dataset, Segment, Trial } from '../../data/datasets/dataset.ts';
import type { Recipe } from '../recipes/recipe.ts';
import type { Reporter } from '../../support/reporter.ts';
import {
  type Baseline,
  type Calibration,
  measureBaseline,
  windowsWithin,
} from '../calibration/baseline.ts';

export interface FeatureWindow {
  /** When it starts, from the start of its segment's first window. */
  seconds: number;
  /** A stream starts here: it is the segment's first, or the first after a gap. */
  startsStream: boolean;
  /** The features as the module computes them. */
  fixed: Int32Array;
  /** The float reference's, in the same encoding. Only where they were asked for. */
  float?: Float64Array;
}

/** The baseline of each reference's features. */
export interface WearerBaseline {
  fixed: Baseline;
  float?: Baseline;
}

export class BaselineFinder {
  private readonly known = new Map<string, WearerBaseline>();

  constructor(
    private readonly recipe: Recipe,
    private readonly calibration: Calibration,
    private readonly dataset: Dataset,
    private readonly reporter: Reporter,
  ) {}

  /** Call it on the trials in order. `scored` is what calibration leaves of the trial's `windows`. */
  async find(
    trial: Trial,
    windows: FeatureWindow[],
    windowsOf: (baseline: Segment) => Promise<FeatureWindow[]>,
  ): Promise<{ baseline: WearerBaseline; scored: FeatureWindow[] }> {
    const rows = this.rowsFor(trial);
    const key = JSON.stringify([trial.subject, rows.map((row) => row.trial)]);
    const known = this.known.get(key);
    if (known) return { baseline: known, scored: windows };

    const { windowSeconds } = this.recipe;
    const most = windowsWithin(this.calibration.seconds, this.recipe);
    const atRest: FeatureWindow[] = [];
    let scored = windows;
    for (const row of rows) atRest.push(...(await windowsOf(row)).slice(0, most));
    if (rows.length === 0) {
      this.reporter.warn(
        `Where a subject of ${this.dataset.path} has no baseline row, the start of their first trial calibrates, and is not scored.`,
      );
      atRest.push(...windows.slice(0, Math.min(most, Math.ceil(windows.length / 2))));
      const end = atRest[atRest.length - 1].seconds + windowSeconds;
      scored = windows.filter(({ seconds }) => seconds >= end);
    }
    const { mode } = this.calibration;
    const floats = atRest.flatMap(({ float }) => (float ? [float] : []));
    const baseline = {
      fixed: measureBaseline(
        mode,
        atRest.map(({ fixed }) => fixed),
      ),
      float: floats.length > 0 ? measureBaseline(mode, floats) : undefined,
    };
    this.known.set(key, baseline);
    return { baseline, scored };
  }

  /** A mean comes from the nearest rows there are. A range needs many windows, so it takes all. */
  private rowsFor({ subject, trial }: Trial): Segment[] {
    const own = this.dataset.baselines.filter((row) => row.subject === subject);
    const nearest = [trial, '']
      .map((name) => own.filter((row) => row.trial === name))
      .find((rows) => rows.length > 0);
    return this.calibration.mode === 'mean' && nearest ? nearest : own;
  }
}
