// Trains a network by mini-batch gradient descent with Adam.

import { z } from 'zod';
import { mean, variance } from '../../../reference/float/statistics.ts';
import { InputError } from '../../../support/errors.ts';
import { Random } from '../../../support/random.ts';
import { type TargetColumn, type TrainingSet, classCountsOf } from '../../learner.ts';
import { Adam } from './adam.ts';
import { type Architecture, sizeOf, withOutputLayer } from './architecture.ts';
import { classSizes, NEVER, outputCount, outputSpans, softmax } from './outputs.ts';
import { Network, type TrainedNetwork } from './network.ts';
import type { Tensor } from './passes.ts';

export function epochsSetting(byDefault: number): z.ZodDefault<z.ZodInt> {
  const epochs = z.int().min(1).max(10_000);
  return epochs.default(byDefault).describe('Passes over the training windows.');
}

export const optimizerSettings = z.strictObject({
  batchSize: z.int().min(1).max(4096).default(128).describe('Windows in each step of Adam.'),
  learningRate: z.number().positive().max(1).default(0.001).describe("Adam's step size."),
  weightDecay: z
    .number()
    .min(0)
    .max(1)
    .default(0.01)
    .describe('Each step shrinks the weights by this times the learning rate, as in AdamW.'),
});

type TrainingSettings = z.infer<typeof optimizerSettings> & { epochs: number };

/** Trains the layers of `body`, followed by a dense layer with the targets' outputs. */
export function trainNetwork(
  body: Architecture,
  settings: TrainingSettings,
  data: TrainingSet,
): TrainedNetwork {
  const classCounts = classCountsOf(data.targets);
  const architecture = withOutputLayer(body, classCounts);
  const network = new Network(architecture, Math.min(settings.batchSize, data.rowCount));
  const random = new Random(data.seed);
  initialize(network, random);
  ruleOutAbsentClasses(network, data.targets);
  descend(network, settings, { ...data, targets: data.targets.map(standardize) }, random);
  restoreRatingScales(network, data.targets);
  return {
    architecture,
    classCounts,
    parameters: network.parameters.map(({ values }) => values.slice()),
    ranges: measureRanges(network, data),
  };
}

/** Glorot's uniform weights and zero biases, which are Keras's defaults. */
function initialize({ layers, parameters }: Network, random: Random): void {
  layers.forEach(({ layer, fanIn, output }, index) => {
    const fanOut = output.depth * (layer.kind === 'convolution' ? layer.kernel ** 2 : 1);
    const limit = Math.sqrt(6 / (fanIn + fanOut));
    for (let i = 0; i < fanIn * output.depth; i++) {
      parameters[index].values[i] = (2 * random.uniform() - 1) * limit;
    }
  });
}

function descend(
  network: Network,
  settings: TrainingSettings,
  data: TrainingSet,
  random: Random,
): void {
  const optimizers = network.layers.map(
    ({ fanIn, output }, index) => new Adam(network.parameters[index], fanIn * output.depth),
  );
  const order = [...Array(data.rowCount).keys()];
  for (let epoch = 1; epoch <= settings.epochs; epoch++) {
    for (const rows of batches(random.shuffle(order), network.capacity)) {
      network.forward(data.inputs, data.features.length, rows);
      if (!Number.isFinite(batchLoss(network.output, data.targets, rows))) {
        throw new InputError(
          `Training diverged in epoch ${epoch}, at a learningRate of ${settings.learningRate}. Lower it.`,
        );
      }
      network.backward(rows.length);
      for (const adam of optimizers) adam.step(settings.learningRate, settings.weightDecay);
    }
    data.reporter.progress('Training the network', epoch, settings.epochs);
  }
}

/** Smaller gradients are zeroed: they have no effect, and their subnormal products are slow. */
const MIN_SLOPE = 1e-12;

/**
 * The mean over a batch of each rating's half squared error plus each class target's
 * cross-entropy. Sets the output's gradient.
 */
export function batchLoss(
  { values, gradient }: Tensor,
  targets: TargetColumn[],
  rows: number[],
): number {
  const classCounts = classCountsOf(targets);
  const width = outputCount(classCounts);
  let loss = 0;
  outputSpans(classCounts).forEach(({ start, end, isRating }, target) => {
    const errors = new Float64Array(end - start);
    rows.forEach((row, place) => {
      const truth = targets[target].values[row];
      const first = place * width + start;
      for (let i = 0; i < errors.length; i++) errors[i] = values[first + i];
      if (isRating) {
        errors[0] -= truth;
        loss += errors[0] ** 2 / 2;
      } else {
        loss += softmax(errors, truth);
        errors[truth] -= 1;
      }
      for (let i = 0; i < errors.length; i++) {
        gradient[first + i] = Math.abs(errors[i]) < MIN_SLOPE ? 0 : errors[i] / rows.length;
      }
    });
  });
  return loss / rows.length;
}

/** Cuts batches of nearly equal size, since a small last batch would make a noisy final step. */
function batches(rows: number[], largest: number): number[][] {
  const count = Math.ceil(rows.length / largest);
  const edge = (index: number): number => Math.floor((index * rows.length) / count);
  return Array.from({ length: count }, (_, index) => rows.slice(edge(index), edge(index + 1)));
}

/** A rating is learned as a z-score, so that it weighs about as much as a class target. */
function standardize(target: TargetColumn): TargetColumn {
  if (target.classCount) return target;
  const [centre, spread] = [mean(target.values), Math.sqrt(variance(target.values))];
  return { ...target, values: target.values.map((value) => (value - centre) / (spread || 1)) };
}

function lastLayer({ layers, parameters }: Network): Record<'weights' | 'biases', Float32Array> {
  const { values } = parameters[layers.length - 1];
  const units = layers[layers.length - 1].output.depth;
  return { weights: values.subarray(0, -units), biases: values.subarray(-units) };
}

/** Gives each class that no training window has a bias at which it can never win. */
function ruleOutAbsentClasses(network: Network, targets: TargetColumn[]): void {
  const { biases } = lastLayer(network);
  for (const [target, { start, isRating }] of outputSpans(classCountsOf(targets)).entries()) {
    if (isRating) continue;
    classSizes(targets[target].values, targets[target].classCount).forEach((size, index) => {
      if (size === 0) biases[start + index] = NEVER;
    });
  }
}

/** Undoes `standardize` in the last layer, so that the network outputs ratings from 0 to 1. */
function restoreRatingScales(network: Network, targets: TargetColumn[]): void {
  const { weights, biases } = lastLayer(network);
  for (const [target, { start, isRating }] of outputSpans(classCountsOf(targets)).entries()) {
    if (!isRating) continue;
    const { values } = targets[target];
    const spread = Math.sqrt(variance(values));
    for (let i = start; i < weights.length; i += biases.length) weights[i] *= spread;
    biases[start] = biases[start] * spread + mean(values);
  }
}

/** The largest magnitude of each unit on the training windows, which quantization scales by. */
function measureRanges(network: Network, data: TrainingSet): Float64Array[] {
  const ranges = network.layers.map(({ output }) => new Float64Array(output.depth));
  for (const rows of batches([...Array(data.rowCount).keys()], network.capacity)) {
    network.forward(data.inputs, data.features.length, rows);
    ranges.forEach((range, layer) => {
      const { values } = network.maps[layer];
      const length = rows.length * sizeOf(network.layers[layer].output);
      for (let start = 0; start < length; start += range.length) {
        for (let unit = 0; unit < range.length; unit++) {
          const value = values[start + unit];
          if (value !== NEVER && Math.abs(value) > range[unit]) range[unit] = Math.abs(value);
        }
      }
    });
  }
  return ranges;
}
