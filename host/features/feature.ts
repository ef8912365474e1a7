import type { Measure, Source } from '../pipeline/pipeline.ts';
import type { Recipe } from '../recipes/recipe.ts';

export interface Band {
  name: string;
  lowHz: number;
  highHz: number;
}

/** A part of a source. */
export interface Part {
  source: Source;
  part: number;
}

/** Where a feature comes from: one output of a measure of a part. */
export interface FeatureSite extends Part {
  measure: Measure;
  output: number;
}

export type Feature = (band: Band, recipe: Recipe) => FeatureSite;

export function feature(
  partFor: (band: Band, recipe: Recipe) => Part,
  measure: Measure | ((band: Band, recipe: Recipe) => Measure),
  output = 0,
): Feature {
  return (band, recipe) => ({
    ...partFor(band, recipe),
    measure: typeof measure === 'function' ? measure(band, recipe) : measure,
    output,
  });
}

/** Counts octaves down from half the rate, from 0, to the one that holds the band's middle. */
export function octaveOf({ lowHz, highHz }: Band, sampleRate: number): number {
  return Math.floor(Math.log2(sampleRate / 2 / Math.sqrt(lowHz * highHz)));
}
