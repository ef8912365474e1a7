// Folds that hold out the same people, trials and seconds of several experiments of one dataset.

import type { Example, Experiment } from '../experiments/experiment.ts';
import { InputError } from '../../support/errors.ts';
import type { SplitName } from '../experiments/split-names.ts';
import { type Fold, makeFolds } from '../experiments/splits.ts';

/** In seconds of a trial. */
interface Span {
  start: number;
  end: number;
}

/** A span for each trial that a fold holds out, by the trial's place in the dataset. */
type HeldOut = Map<number, Span>;

const BLOCKS = 5;
/** Far below a sample, and far above the rounding of a time. */
const SLACK_SECONDS = 1e-6;

/** Where an experiment's windows lie in the dataset. */
class Timeline {
  private readonly places: Map<Example['trial'], number>;
  readonly windows: Example[][];

  constructor(readonly experiment: Experiment) {
    this.places = new Map(experiment.dataset.trials.map((trial, place) => [trial, place]));
    this.windows = experiment.dataset.trials.map(() => []);
    for (const example of experiment.examples) this.windows[this.placeOf(example)].push(example);
  }

  placeOf({ trial }: Example): number {
    return this.places.get(trial) as number;
  }

  spanOf({ seconds }: Example): Span {
    return { start: seconds, end: seconds + this.experiment.recipe.windowSeconds };
  }

  within(place: number, { start, end }: Span): Example[] {
    return this.windows[place].filter((example) => {
      const own = this.spanOf(example);
      return own.start >= start - SLACK_SECONDS && own.end <= end + SLACK_SECONDS;
    });
  }

  /** Those that share no sample with any held-out window, counting what the filters look back on. */
  clearOf(heldOut: HeldOut): Example[] {
    const { leadSamples, sampleRate } = this.experiment.pipeline.plan;
    const gap = leadSamples / sampleRate - SLACK_SECONDS;
    return this.experiment.examples.filter((example) => {
      const [own, held] = [this.spanOf(example), heldOut.get(this.placeOf(example))];
      return !held || own.end + gap <= held.start || held.end + gap <= own.start;
    });
  }
}

/** For each experiment, its folds. Experiments with the same windows get those that `makeFolds` gives. */
export function sharedFolds(experiments: Experiment[], split: SplitName, seed: number): Fold[][] {
  const timelines = experiments.map((experiment) => new Timeline(experiment));
  const layouts = timelines.map((line) =>
    JSON.stringify(line.windows.map((windows) => windows.map((one) => line.spanOf(one)))),
  );
  if (new Set(layouts).size === 1)
    return experiments.map((experiment) => makeFolds(experiment, split, seed));
  if (split === 'shuffled') {
    throw new InputError(
      'These recipes cut different windows, so no shuffling of windows is the same for all. Use --split blocked, trial or subject.',
    );
  }
  const covered = coveredByAll(timelines);
  const parts =
    split === 'blocked'
      ? blocksOf(covered).map((block) => ({ withheld: block, scored: [...block] }))
      : groupsOf(experiments[0], split, seed).map((withheld) => ({
          withheld,
          scored: [...covered].filter(([place]) => withheld.has(place)),
        }));
  const folds = parts
    .map(({ withheld, scored }) => {
      const common = scored.filter(([place, span]) =>
        timelines.every((line) => line.within(place, span).length > 0),
      );
      return timelines.map((line) => ({
        train: line.clearOf(withheld),
        test: common.flatMap(([place, span]) => line.within(place, span)),
      }));
    })
    .filter((fold) => fold.every(({ train, test }) => train.length > 0 && test.length > 0));
  return experiments.map((_, at) => folds.map((fold) => fold[at]));
}

/** Calibration takes the start of a trial from some recipes, and a long window leaves its end. */
function coveredByAll(timelines: Timeline[]): HeldOut {
  const covered: HeldOut = new Map();
  for (const place of timelines[0].windows.keys()) {
    if (timelines.some(({ windows }) => windows[place].length === 0)) continue;
    const spans = timelines.map((line) => line.windows[place].map((one) => line.spanOf(one)));
    covered.set(place, {
      start: Math.max(...spans.map((own) => own[0].start)),
      end: Math.min(...spans.map((own) => own[own.length - 1].end)),
    });
  }
  return covered;
}

function blocksOf(covered: HeldOut): HeldOut[] {
  return Array.from({ length: BLOCKS }, (_, block) => {
    const blocks = [...covered].map(([place, { start, end }]): [number, Span] => {
      const length = (end - start) / BLOCKS;
      return [place, { start: start + block * length, end: start + (block + 1) * length }];
    });
    return new Map(blocks);
  });
}

/** Every trial is dealt, even one of which this experiment has no window, since another may have. */
function groupsOf(experiment: Experiment, split: 'subject' | 'trial', seed: number): HeldOut[] {
  const examples = experiment.dataset.trials.map((trial) => ({ ...experiment.examples[0], trial }));
  const whole = { start: -Infinity, end: Infinity };
  return makeFolds({ ...experiment, examples }, split, seed).map(
    ({ test }) => new Map(test.map((example) => [examples.indexOf(example), whole])),
  );
}
