// Finds the baseline that calibrates each trial: its session's baseline rows in the dataset, or
// failing that, the start of the session's first trial. Contact changes from one session to the
// next, so the baselines of two sessions are never combined.

import type { Dataset, Segment, Trial } from '../../data/datasets/dataset.ts';
import {
  baselinesOfSession,
  hasSeveralSessions,
  sessionKey,
} from '../../data/datasets/sessions.ts';
import type { Recipe } from '../recipes/recipe.ts';
import type { SignalChecks } from '../../reference/integer/usability.ts';
import type { Reporter } from '../../support/reporter.ts';
import {
  type Baseline,
  type Calibration,
  measureBaseline,
  windowsWithin,
} from '../calibration/baseline.ts';

export interface FeatureWindow {
  /** Its start time, counted from the first window of its segment. */
  seconds: number;
  /** Its start time on the recording's clock. */
  startSeconds: number;
  /** True for the first window of a segment, and for the first after a gap. */
  startsStream: boolean;
  /** The features as the module computes them. */
  fixed: Int32Array;
  /** The float reference's features, in the same encoding. Present with `withFloat`. */
  float?: Float64Array;
  checks: SignalChecks;
}

/** One wearer's baseline, measured on the fixed-point features and on the float ones. */
export interface WearerBaseline {
  fixed: Baseline;
  float?: Baseline;
  /** The dataset's rows that it was measured on. None if it is the start of a trial. */
  rows: Segment[];
}

export class BaselineFinder {
  private readonly cached = new Map<string, WearerBaseline>();

  constructor(
    private readonly recipe: Recipe,
    private readonly calibration: Calibration,
    private readonly dataset: Dataset,
    private readonly reporter: Reporter,
  ) {}

  /**
   * Must be called on the trials in order. `scored` is the trial's `windows`, without any that were
   * used for calibration.
   */
  async find(
    trial: Trial,
    windows: FeatureWindow[],
    windowsOf: (baseline: Segment) => Promise<FeatureWindow[]>,
  ): Promise<{ baseline: WearerBaseline; scored: FeatureWindow[] }> {
    const rows = this.rowsFor(trial);
    const key = JSON.stringify([sessionKey(rows[0] ?? trial), rows.map((row) => row.trial)]);
    const cached = this.cached.get(key);
    if (cached) return { baseline: cached, scored: windows };

    const { windowSeconds } = this.recipe;
    const maxWindows = windowsWithin(this.calibration.seconds, this.recipe);
    const atRest: FeatureWindow[] = [];
    let scored = windows;
    for (const row of rows) atRest.push(...(await windowsOf(row)).slice(0, maxWindows));
    if (rows.length === 0) {
      const [unit, its] = hasSeveralSessions(this.dataset.trials)
        ? ['session', 'its']
        : ['subject', 'their'];
      this.reporter.warn(
        `Where a ${unit} of ${this.dataset.path} has no baseline row, the start of ${its} first trial is used for calibration, and is not scored.`,
      );
      atRest.push(...windows.slice(0, Math.min(maxWindows, Math.ceil(windows.length / 2))));
      const end = atRest[atRest.length - 1].seconds + windowSeconds;
      scored = windows.filter(({ seconds }) => seconds >= end);
    }
    const { mode } = this.calibration;
    const fixed = atRest.map((window) => window.fixed);
    const float = atRest.flatMap((window) => (window.float ? [window.float] : []));
    const baseline = {
      fixed: measureBaseline(mode, fixed),
      float: float.length > 0 ? measureBaseline(mode, float) : undefined,
      rows,
    };
    this.cached.set(key, baseline);
    return { baseline, scored };
  }

  /**
   * The baseline rows to measure. For a mean, these are the trial's own rows, or else the session's
   * rows with no trial. A range needs many windows, so it uses all of the session's rows.
   */
  private rowsFor(trial: Trial): Segment[] {
    const own = baselinesOfSession(this.dataset, trial);
    const nearest = [trial.trial, '']
      .map((name) => own.filter((row) => row.trial === name))
      .find((rows) => rows.length > 0);
    return this.calibration.mode === 'mean' && nearest ? nearest : own;
  }
}
