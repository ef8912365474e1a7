// A linear map from a head's z-scores to fewer inputs. Its outputs are scaled and clipped like
// z-scores, so any model can read them.

import { z } from 'zod';
import type { HeadPlan } from '../../../codegen/plan/plan.ts';
import { float64s, type TrainingSet, INPUT_STEP } from '../learner.ts';
import { dot } from '../vectors.ts';
import { denseLayer, quantizeUnit } from './networks/integer-units.ts';
import { withinByte } from '../scaling.ts';

/** A row of weights and a bias for each component. */
export const projectionSchema = z.strictObject({
  weights: z.array(float64s).min(1),
  biases: float64s,
});

export type Projection = z.infer<typeof projectionSchema>;

export function project({ weights, biases }: Projection, scores: Float32Array): Float32Array {
  return Float32Array.from(weights, (row, at) => withinByte(dot(row, scores) + biases[at]));
}

export function projectRows(projection: Projection, data: TrainingSet): TrainingSet {
  const [width, components] = [data.features.length, projection.weights.length];
  const inputs = new Float32Array(data.rowCount * components);
  for (let row = 0; row < data.rowCount; row++) {
    const scores = data.inputs.subarray(row * width, (row + 1) * width);
    inputs.set(project(projection, scores), row * components);
  }
  return { ...data, inputs, features: projection.weights.map((_, at) => `component ${at + 1}`) };
}

export function quantizeProjection(projection: Projection): HeadPlan['projection'] {
  const units = projection.weights.map((row, at) =>
    quantizeUnit(row, projection.biases[at], INPUT_STEP, INPUT_STEP),
  );
  const { weights, biases, gains } = denseLayer(units);
  return { weights, biases, gains };
}
