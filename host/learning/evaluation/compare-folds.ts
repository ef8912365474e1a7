// Folds for comparing recipes. The recipes may cut different windows from a dataset, so the folds
// are defined in time: each holds out the same people, trials and seconds for every recipe.

import type { Example, Experiment } from '../experiments/experiment.ts';
import { InputError } from '../../support/errors.ts';
import type { SplitName } from '../experiments/split-names.ts';
import { type Fold, type GroupSplit, makeFolds, BLOCKS } from '../experiments/splits.ts';

/** A time span, in seconds from the start of a trial. */
interface Span {
  start: number;
  end: number;
}

/** The span that a fold holds out of each trial, by the trial's index in the dataset. */
type HeldOut = Map<number, Span>;

/** For comparing times: far less than a sample, and far more than their rounding error. */
const TOLERANCE_SECONDS = 1e-6;

/** Where an experiment's windows lie in the dataset. */
class Timeline {
  private readonly trialIndices: Map<Example['trial'], number>;
  readonly windows: Example[][];

  constructor(readonly experiment: Experiment) {
    this.trialIndices = new Map(
      experiment.dataset.trials.map((trial, trialIndex) => [trial, trialIndex]),
    );
    this.windows = experiment.dataset.trials.map(() => []);
    for (const example of experiment.examples)
      this.windows[this.trialIndexOf(example)].push(example);
  }

  trialIndexOf({ trial }: Example): number {
    return this.trialIndices.get(trial) as number;
  }

  spanOf({ seconds }: Example): Span {
    return { start: seconds, end: seconds + this.experiment.recipe.windowSeconds };
  }

  within(trialIndex: number, { start, end }: Span): Example[] {
    return this.windows[trialIndex].filter((example) => {
      const own = this.spanOf(example);
      return own.start >= start - TOLERANCE_SECONDS && own.end <= end + TOLERANCE_SECONDS;
    });
  }

  /** The windows that share no sample with a held-out one, counting the filters' lead-in. */
  clearOf(heldOut: HeldOut): Example[] {
    const { leadSamples, sampleRate } = this.experiment.pipeline.plan;
    const gap = leadSamples / sampleRate - TOLERANCE_SECONDS;
    return this.experiment.examples.filter((example) => {
      const [own, held] = [this.spanOf(example), heldOut.get(this.trialIndexOf(example))];
      return !held || own.end + gap <= held.start || held.end + gap <= own.start;
    });
  }
}

export interface SharedFold extends Fold {
  /** The held-out windows within the time that every recipe covers. Differences are tested on these. */
  common: Example[];
}

/**
 * The folds of each experiment. Where whole trials are held out, or all cut the same windows, they
 * score the windows that `makeFolds` would, so that a recipe gets the verdict of `evaluate`.
 */
export function sharedFolds(
  experiments: Experiment[],
  split: SplitName,
  seed: number,
): SharedFold[][] {
  const timelines = experiments.map((experiment) => new Timeline(experiment));
  const layouts = timelines.map((timeline) =>
    JSON.stringify(timeline.windows.map((windows) => windows.map((one) => timeline.spanOf(one)))),
  );
  if (new Set(layouts).size === 1)
    return experiments.map((experiment) =>
      makeFolds(experiment, split, seed).map((fold) => ({ ...fold, common: fold.test })),
    );
  if (split === 'shuffled') {
    throw new InputError(
      'These recipes cut different windows, so no shuffling of windows is the same for all. Use --split subject, session or trial.',
    );
  }
  const covered = coveredByAll(timelines);
  const parts =
    split === 'blocked'
      ? blocksOf(covered).map((block) => ({ withheld: block, scored: [...block] }))
      : groupsOf(experiments[0], split, seed).map((withheld) => ({
          withheld,
          scored: [...covered].filter(([trialIndex]) => withheld.has(trialIndex)),
        }));
  const folds = parts
    .map(({ withheld, scored }) => {
      const common = scored.filter(([trialIndex, span]) =>
        timelines.every((timeline) => timeline.within(trialIndex, span).length > 0),
      );
      return timelines.map((timeline) => ({
        train: timeline.clearOf(withheld),
        test: [...withheld].flatMap(([trialIndex, span]) => timeline.within(trialIndex, span)),
        common: common.flatMap(([trialIndex, span]) => timeline.within(trialIndex, span)),
      }));
    })
    .filter((fold) => fold.every(({ train, common }) => train.length > 0 && common.length > 0));
  return experiments.map((_, at) => folds.map((fold) => fold[at]));
}

/**
 * The span of each trial that every recipe has windows in. Recipes differ at both ends: calibration
 * can use up the start of a trial, and a long window leaves more of its end unused.
 */
function coveredByAll(timelines: Timeline[]): HeldOut {
  const covered: HeldOut = new Map();
  for (const trialIndex of timelines[0].windows.keys()) {
    if (timelines.some(({ windows }) => windows[trialIndex].length === 0)) continue;
    const spans = timelines.map((timeline) =>
      timeline.windows[trialIndex].map((one) => timeline.spanOf(one)),
    );
    covered.set(trialIndex, {
      start: Math.max(...spans.map((own) => own[0].start)),
      end: Math.min(...spans.map((own) => own[own.length - 1].end)),
    });
  }
  return covered;
}

function blocksOf(covered: HeldOut): HeldOut[] {
  return Array.from({ length: BLOCKS }, (_, block) => {
    const blocks = [...covered].map(([trialIndex, { start, end }]): [number, Span] => {
      const length = (end - start) / BLOCKS;
      return [trialIndex, { start: start + block * length, end: start + (block + 1) * length }];
    });
    return new Map(blocks);
  });
}

/**
 * The whole trials that each fold holds out. Every trial of the dataset is assigned to a fold, even
 * one with no window in this experiment, since another recipe may have windows in it.
 */
function groupsOf(experiment: Experiment, split: GroupSplit, seed: number): HeldOut[] {
  const examples = experiment.dataset.trials.map((trial) => ({ ...experiment.examples[0], trial }));
  const whole = { start: -Infinity, end: Infinity };
  return makeFolds({ ...experiment, examples }, split, seed).map(
    ({ test }) => new Map(test.map((example) => [examples.indexOf(example), whole])),
  );
}
