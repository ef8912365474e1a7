// The learners that are networks: the multilayer perceptron, and the convolutional network of
// Kumar 2022, over features laid out on a grid of electrodes.

import { z } from 'zod';
import { defineLearner } from '../learner.ts';
import type { Architecture, Layer } from '../algorithms/networks/architecture.ts';
import { quantizeNetwork } from '../algorithms/networks/quantize.ts';
import { predictWithNetwork, trainedNetworkSchema } from '../algorithms/networks/network.ts';
import { epochsSetting, optimizerSettings, trainNetwork } from '../algorithms/networks/training.ts';
import { layOutOnGrid } from '../algorithms/networks/grid.ts';

const mlpSettings = z.strictObject({
  kind: z.literal('mlp'),
  hidden: z
    .array(z.int().min(1).max(2048))
    .min(1)
    .max(16)
    .default([256, 256, 128, 64])
    .describe('The number of ReLU units in each hidden layer.'),
  epochs: epochsSetting(30),
  ...optimizerSettings.shape,
});

export const mlp = defineLearner({
  settings: mlpSettings,
  learned: z.strictObject({ kind: mlpSettings.shape.kind, network: trainedNetworkSchema }),

  fit(settings, data) {
    const body: Architecture = {
      height: 1,
      width: 1,
      cells: Int16Array.from(data.features.keys()),
      layers: settings.hidden.map((units) => ({ kind: 'dense', units })),
    };
    return { kind: settings.kind, network: trainNetwork(body, settings, data) };
  },

  predict: ({ network }, input) => predictWithNetwork(network, input),
  quantize: ({ network }) => quantizeNetwork(network),
});

/** Layer sizes are multiples of the matrix multiply's tile, at which it is fastest. */
const UNIT_MULTIPLE = 8;
/** In a smaller dense layer, a few dead ReLUs could cut the outputs off from the filters. */
const MIN_DENSE_UNITS = 16;

const cnnSettings = z.strictObject({
  kind: z.literal('cnn'),
  width: z
    .number()
    .positive()
    .max(1)
    .default(0.1)
    .describe(
      'Scales the filters (256, 256 and 128) and the dense units (64) of Kumar 2022. The cost grows with its square.',
    ),
  epochs: epochsSetting(15),
  ...optimizerSettings.shape,
});

export function layersAt(width: number): Layer[] {
  const scaled = (units: number): number =>
    Math.max(Math.round((units * width) / UNIT_MULTIPLE), 1) * UNIT_MULTIPLE;
  return [
    { kind: 'convolution', kernel: 5, units: scaled(256) },
    { kind: 'convolution', kernel: 5, units: scaled(256) },
    { kind: 'maxPool' },
    { kind: 'convolution', kernel: 4, units: scaled(128) },
    { kind: 'maxPool' },
    { kind: 'dense', units: Math.max(scaled(64), MIN_DENSE_UNITS) },
  ];
}

export function cnnBody(features: string[], width: number): Architecture {
  return { ...layOutOnGrid(features), layers: layersAt(width) };
}

export const cnn = defineLearner({
  settings: cnnSettings,
  learned: z.strictObject({ kind: cnnSettings.shape.kind, network: trainedNetworkSchema }),

  fit(settings, data) {
    const body = cnnBody(data.features, settings.width);
    return { kind: settings.kind, network: trainNetwork(body, settings, data) };
  },

  predict: ({ network }, input) => predictWithNetwork(network, input),
  quantize: ({ network }) => quantizeNetwork(network),
});
