// Learns the projection, the prototypes and their ratings together, after ProtoNN (Gupta et al.
// 2017).
//
// ProtoNN predicts a blend of all prototypes. A board uses only the nearest, so that enrolled
// windows can join them as ordinary KNN rows. The loss is therefore the expected error of one
// prototype, drawn with a probability that is a Gaussian of its distance.

import type { TrainingSet } from '../../learner.ts';
import { Adam } from '../../algorithms/networks/adam.ts';
import { largestMagnitude } from '../../vectors.ts';
import type { Projection } from '../../algorithms/projection.ts';
import { withinByte } from '../../scaling.ts';
import { Random } from '../../../support/random.ts';
import { BATCH_ROWS, PrototypeLoss } from './loss.ts';
import { clamp } from '../../../reference/integer/arithmetic.ts';

const EPOCHS = 4;
/** A small dataset gets more epochs, up to this many, to reach MIN_STEPS. */
const MAX_EPOCHS = 24;
const MIN_STEPS = 200;
const MAX_STEPS = 2000;

// Adam's initial learning rates, which decay to zero. They are relative to a typical weight, to the
// distance from a window to its nearest prototype, and to the range of a rating.
const WEIGHT_RATE = 0.02;
const POSITION_RATE = 0.02;
const RATING_RATE = 0.003;

/** Prototypes are scaled to within this z-score, which leaves room for windows beyond them. */
const FURTHEST_Z_SCORE = 2.5;

/** Without a projection, the prototypes stay in the space of the inputs. */
export function refinePrototypes(
  data: TrainingSet,
  projection: Projection | undefined,
  centres: TrainingSet,
): { projection?: Projection; rows: TrainingSet } {
  const random = new Random(data.seed);
  const loss = new PrototypeLoss(data, projection, centres, random);
  const { weights, positions, answers } = loss;
  const typicalWeight = Math.sqrt(
    weights.values.reduce((sum, weight) => sum + weight * weight, 0) / weights.values.length,
  );
  const descents = [
    { adam: new Adam(positions, 0), rate: POSITION_RATE * loss.spacing },
    { adam: new Adam(answers, 0), rate: RATING_RATE },
    ...(projection ? [{ adam: new Adam(weights, 0), rate: WEIGHT_RATE * typicalWeight }] : []),
  ];
  const stepsOf = (epochs: number): number => Math.ceil((epochs * data.rowCount) / BATCH_ROWS);
  const steps = Math.min(Math.max(stepsOf(EPOCHS), MIN_STEPS), stepsOf(MAX_EPOCHS), MAX_STEPS);
  for (let step = 0; step < steps; step++) {
    loss.differentiate();
    for (const { adam, rate } of descents) adam.step(rate * (1 - step / steps), 0);
  }

  const scale = projection ? FURTHEST_Z_SCORE / (largestMagnitude(positions.values) || 1) : 1;
  const count = centres.rowCount;
  const targets = centres.targets.map(({ classCount }, target) => ({
    classCount,
    values: Float64Array.from(
      answers.values.subarray(target * count, (target + 1) * count),
      (value) => (classCount ? Math.round(value) : clamp(value, 0, 1)),
    ),
  }));
  return {
    projection: projection && {
      weights: projection.weights.map((row, component) =>
        row.map((_, input) => scale * weights.values[input * centres.features.length + component]),
      ),
      biases: projection.biases.map((bias) => scale * bias),
    },
    rows: {
      ...centres,
      inputs: positions.values.map((value) => withinByte(scale * value)),
      targets,
    },
  };
}
