import { z } from 'zod';
import type { ModelPlan } from '../../codegen/plan/plan.ts';
import type { Reporter } from '../support/reporter.ts';

/** Inputs are z-scores within ±4. On a board each is a byte: 128 + 32 z, rounded and saturated. */
export const INPUT_LEVELS_PER_UNIT = 32;
export const INPUT_STEP = 1 / INPUT_LEVELS_PER_UNIT;
export const LARGEST_INPUT = 128 * INPUT_STEP;

export interface TargetColumn {
  /** 0 for a rating. */
  classCount: number;
  /** A rating from 0 to 1, or a class index, for each row. Some classes may not occur. */
  values: Float64Array;
}

export interface TrainingSet {
  /** The z-scores of all windows, in row-major order. */
  inputs: Float32Array;
  rowCount: number;
  /** The columns' names, such as `F3.alpha.activity`. */
  features: string[];
  targets: TargetColumn[];
  seed: number;
  reporter: Reporter;
}

type KindSchema = z.ZodObject<{ kind: z.ZodLiteral<string> }, z.core.$strict>;

/** One kind of model. What it learns is plain data and typed arrays, so that it can be stored. */
export interface Learner<
  Settings extends KindSchema = KindSchema,
  Learned extends KindSchema = KindSchema,
> {
  /** Its part of a recipe. */
  settings: Settings;
  /** Its part of a model file. The kind is that of the settings. */
  learned: Learned;
  /** Throws an InputError for settings that cannot work on this data. */
  fit(settings: z.infer<Settings>, data: TrainingSet): z.infer<Learned>;
  /** Predicts in floating point: a rating or a class index for each target. */
  predict(learned: z.infer<Learned>, input: Float32Array): number[];
  /** The same for many inputs, where that is faster than one at a time. */
  predictAll?(learned: z.infer<Learned>, inputs: Float32Array[]): number[][];
  quantize(learned: z.infer<Learned>): ModelPlan;
}

export function defineLearner<Settings extends KindSchema, Learned extends KindSchema>(
  learner: Learner<Settings, Learned>,
): Learner<Settings, Learned> {
  return learner;
}

/** The byte that a board's model sees for a z-score. */
export function inputByte(zScore: number): number {
  // Math.floor, because Math.round branches and is several times slower on real features.
  return Math.min(Math.floor(zScore * INPUT_LEVELS_PER_UNIT + 0.5) + 128, 255);
}

/** Schemas for the typed arrays of a model file. */
export const float32s = z.custom<Float32Array>((value) => value instanceof Float32Array);
export const float64s = z.custom<Float64Array>((value) => value instanceof Float64Array);

export function classCountsOf(targets: TargetColumn[]): number[] {
  return targets.map(({ classCount }) => classCount);
}
