import type { TrainingSet } from '../learner.ts';
import type { Projection } from '../algorithms/projection.ts';
import { type Learned, learnerFor, type ModelSettings } from '../learners/registry.ts';

/** All that the size of a model's tables depends on, apart from its settings. */
export interface Shape {
  features: string[];
  rowCount: number;
  /** For each target, 0 for a rating. */
  classCounts: number[];
}

export interface SmallModel {
  projection?: Projection;
  learned: Learned;
  /** Such as "96 prototypes in 16 learned dimensions". */
  summary: string;
}

/** One way to spend bytes. They count the tables of the model and of its projection. */
export interface Design {
  leastBytes: number;
  projects?: boolean;
  /** With `rough`, the model is only to be validated, and may stop short of costly sizes. */
  fit(data: TrainingSet, bytes: number, rough: boolean): SmallModel;
}

/** How one kind of model is made small. */
export interface Method<Settings = ModelSettings> {
  /** The likeliest first. `bytes` may guide their order; some may need more than that. */
  designs(settings: Settings, shape: Shape, bytes: number): Design[];
  /** Validation fits dozens of models, so each learns from at most this many windows. */
  validationRows: number;
  /** Roughly the unshrunk model's tables, where training it only to weigh it would take long. */
  wholeBytes?(settings: Settings, data: TrainingSet): number;
}

export type SettingsOf<Kind> = Extract<ModelSettings, { kind: Kind }>;

export function shapeOf({ features, rowCount, targets }: TrainingSet): Shape {
  return { features, rowCount, classCounts: targets.map(({ classCount }) => classCount) };
}

export function learn(settings: ModelSettings, data: TrainingSet): Learned {
  return learnerFor(settings).fit(settings, data) as Learned;
}

/** The largest whole number from `least` to `most` that passes, or `least` if none does. */
export function largestPassing(
  least: number,
  most: number,
  passes: (n: number) => boolean,
): number {
  while (least < most) {
    const middle = Math.ceil((least + most) / 2);
    if (passes(middle)) least = middle;
    else most = middle - 1;
  }
  return least;
}
