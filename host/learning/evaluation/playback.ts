// Plays held-out trials as a board would meet them. A board does not know where a trial ends, so
// its filters and its smoothing run on across changes of label. Training is not affected: it reads
// each trial's features alone.

import type { Plan } from '../../../codegen/plan/plan.ts';
import type { Trial } from '../../data/datasets/dataset.ts';
import { recordingKey, sessionKey } from '../../data/datasets/sessions.ts';
import { RATING_ONE } from '../../pipeline/encoding.ts';
import { signalReasons } from '../../reference/integer/usability.ts';
import { smoother } from '../../reference/smoothing.ts';
import { groupBy } from '../../support/group-by.ts';
import type { FeatureWindow } from '../experiments/baseline-finder.ts';
import {
  type Example,
  type Experiment,
  featureWindows,
  limitsFor,
} from '../experiments/experiment.ts';
import type { Head } from '../heads/heads.ts';
import { predictFixed, predictFloat } from './predictors.ts';
import type { FoldOutcome, ScoredFold } from './scoring.ts';

/** A held-out window, and what a board computes until it gives that window's prediction. */
interface Step {
  example: Example;
  /** The board's windows since the step before. The last is the one that stands for `example`. */
  windows: Example[];
  /** The index in `windows` at which the board's stream last restarted, or -1. */
  restart: number;
}

/** A window's predictions before smoothing, and the bits of the reasons not to use them. */
interface Predicted {
  float: number[];
  fixed: number[];
  reasons: number;
}

/** A fold, with what is predicted for the windows of each held-out step. */
export interface PredictedFold extends ScoredFold {
  predictions: Map<Example, Predicted[]>;
}

export class Playback {
  private readonly steps: Map<Example, Step>;

  private constructor(
    private readonly experiment: Experiment,
    private readonly sessions: Step[][],
  ) {
    this.steps = new Map(sessions.flat().map((step) => [step.example, step]));
  }

  /** `examples` are all that may be held out, in the dataset's order. */
  static async open(experiment: Experiment, examples: Example[]): Promise<Playback> {
    return new Playback(experiment, await sessionSteps(experiment, examples));
  }

  predict(fold: ScoredFold, heads: Head[]): PredictedFold {
    const steps = fold.test.map((example) => this.steps.get(example) as Step);
    const all = steps.flatMap(({ windows }) => windows);
    const float = predictFloat(this.experiment, heads, all, fold.enrolled);
    const fixed = predictFixed(this.experiment, heads, all, fold.enrolled);
    const limits = limitsFor(this.experiment, fold.train);
    const rows = all.map(({ checks }, at) => ({
      float: float[at],
      fixed: fixed.predictions[at],
      reasons: signalReasons(limits, checks, fixed.novelties[at]),
    }));
    let end = 0;
    const predictions = new Map(
      steps.map(({ example, windows }) => [example, rows.slice(end, (end += windows.length))]),
    );
    return { ...fold, predictions };
  }

  /**
   * Smooths along each session, whichever folds its trials are in. Smoothing within a fold would
   * restart at every trial of the trial split.
   */
  smooth(folds: PredictedFold[]): FoldOutcome[] {
    const float = this.smoothed(folds, 'float', (mean) => mean);
    const fixed = this.smoothed(
      folds,
      'fixed',
      (mean) => Math.round(mean * RATING_ONE) / RATING_ONE,
    );
    return folds.map(({ predictions, ...fold }) => {
      const scored = Array.from(predictions.values(), (rows) => rows[rows.length - 1]);
      return {
        ...fold,
        float: fold.test.map((example) => float.get(example) as number[]),
        fixed: fold.test.map((example) => fixed.get(example) as number[]),
        unsmoothed: scored.map((window) => window.fixed),
        reasons: scored.map((window) => window.reasons),
      };
    });
  }

  private smoothed(
    folds: PredictedFold[],
    series: 'float' | 'fixed',
    round: (mean: number) => number,
  ): Map<Example, number[]> {
    const { targets, pipeline } = this.experiment;
    const unsmoothed = new Map(folds.flatMap(({ predictions }) => [...predictions]));
    const smoothed = new Map<Example, number[]>();
    for (const steps of this.sessions) {
      let smooth: ReturnType<typeof smoother> | undefined;
      for (const { example, restart } of steps) {
        unsmoothed.get(example)?.forEach((window, at) => {
          if (!smooth || at === restart)
            smooth = smoother(targets, pipeline.plan.smoothingWindows, round);
          smoothed.set(example, window.reasons === 0 ? smooth(window[series]) : window[series]);
        });
      }
    }
    return smoothed;
  }
}

/**
 * How long a change of state takes to show, on average. Half of a window must follow the change,
 * and then half of the smoothed predictions.
 */
export function delaySeconds(plan: Plan): number {
  return (plan.windowSamples + plan.smoothingWindows * plan.hopSamples) / 2 / plan.sampleRate;
}

/** Rows of one file that are read in different ways are not the same signal. */
function streamKey(trial: Trial): string {
  const { sampleRate, channelNames, unit } = trial;
  return JSON.stringify([sessionKey(trial), recordingKey(trial), sampleRate, channelNames, unit]);
}

/**
 * The steps of each session, in order. A session's recordings follow one another as the dataset
 * lists them, since a wearer's board would not restart between them.
 */
async function sessionSteps(experiment: Experiment, examples: Example[]): Promise<Step[][]> {
  const recordings = [...groupBy(examples, ({ trial }) => streamKey(trial)).values()].map((own) =>
    own.toSorted((a, b) => a.startSeconds - b.startSeconds),
  );
  const anew = recordings.filter((own) =>
    own.some(({ trial, float }) => trial !== own[0].trial || !float),
  );
  const played = new Map<Example[], Step[]>();
  for await (const found of experiment.source.again(anew.map(spanOf))) {
    const own = anew[played.size];
    const windows = featureWindows(experiment.pipeline.plan, found.fixed, found.float);
    played.set(own, stepsThrough(windows, own, experiment));
  }
  const sessions = groupBy(recordings, ([{ trial }]) => sessionKey(trial));
  return [...sessions.values()].map((session) =>
    session.flatMap((own) => played.get(own) ?? stepsOfTrial(own)),
  );
}

/** The stretch of a recording from the start of its first trial to the end of its last. */
function spanOf(examples: Example[]): Trial {
  const trials = [...new Set(examples.map(({ trial }) => trial))];
  const start = Math.min(...trials.map(({ startSeconds = 0 }) => startSeconds));
  const end = Math.max(...trials.map(({ endSeconds = Infinity }) => endSeconds));
  const last = trials.find(({ endSeconds = Infinity }) => endSeconds === end) as Trial;
  return { ...last, startSeconds: start };
}

/** A recording of one trial needs no other features than that trial's. */
function stepsOfTrial(examples: Example[]): Step[] {
  return examples.map((example, at) => ({
    example,
    windows: [example],
    restart: at > 0 && example.startsStream ? 0 : -1,
  }));
}

/**
 * A board's windows start every hop from the start of its stream, so they need not line up with a
 * trial's. Each held-out window is scored by the board's nearest one. Those in between, which
 * straddle two trials or lie in none, have no true value but do enter the smoothing.
 */
function stepsThrough(
  windows: FeatureWindow[],
  examples: Example[],
  { pipeline }: Experiment,
): Step[] {
  let nearest = 0;
  let next = 0;
  return examples.map((example) => {
    const distance = (at: number): number =>
      Math.abs(windows[at].startSeconds - example.startSeconds);
    while (nearest + 1 < windows.length && distance(nearest + 1) <= distance(nearest)) nearest++;
    // The smoothing forgets any earlier window, unless some of these are not usable. Overlapping
    // trials can share their nearest one.
    const first = Math.min(Math.max(next, nearest + 1 - pipeline.plan.smoothingWindows), nearest);
    next = nearest + 1;
    const since = windows.slice(first, next);
    return {
      example,
      windows: since.map(({ fixed, float, checks }) => ({ ...example, fixed, float, checks })),
      restart: since.findLastIndex(({ startsStream }, at) => startsStream && first + at > 0),
    };
  });
}
