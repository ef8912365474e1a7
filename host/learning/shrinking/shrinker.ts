import { type TrainingSet, classCountsOf } from '../learner.ts';
import type { Projection } from '../algorithms/projection.ts';
import type { Learned, ModelSettings } from '../learners/registry.ts';

/** All that the size of a model's tables depends on, apart from its settings. */
export interface DataShape {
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
export interface Variant {
  minBytes: number;
  projects?: boolean;
  /** With `forValidation`, the model is only to be validated, and may stop short of costly sizes. */
  fit(data: TrainingSet, bytes: number, forValidation: boolean): SmallModel;
}

/** How one kind of model is made small. */
export interface Shrinker<Settings = ModelSettings> {
  /** The likeliest first. `bytes` may guide their order; some may need more than that. */
  variants(settings: Settings, shape: DataShape, bytes: number): Variant[];
  /** Validation fits dozens of models, so each learns from at most this many windows. */
  validationRows: number;
  /** Roughly the unshrunk model's tables, where training it only to weigh it would take long. */
  unshrunkBytes?(settings: Settings, data: TrainingSet): number;
}

export type SettingsOf<Kind> = Extract<ModelSettings, { kind: Kind }>;

export function shapeOf({ features, rowCount, targets }: TrainingSet): DataShape {
  return { features, rowCount, classCounts: classCountsOf(targets) };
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

/** Tables, and the rows within them, are filled out to whole words. */
export function inWords(bytes: number): number {
  return Math.ceil(bytes / 4) * 4;
}

/** Each unit has a bias, a gain and a byte for each weight. */
export function layerBytes(units: number, fanIn: number): number {
  return units * (8 + inWords(fanIn));
}
