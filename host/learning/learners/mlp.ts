// The multilayer perceptron.

import { z } from 'zod';
import { defineLearner } from '../learner.ts';
import type { Architecture } from '../algorithms/networks/architecture.ts';
import { quantizeNetwork } from '../algorithms/networks/quantize.ts';
import { predictWithNetwork, trainedNetworkSchema } from '../algorithms/networks/trained.ts';
import { epochsSetting, optimizerSettings, trainNetwork } from '../algorithms/networks/training.ts';

const settings = z.strictObject({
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
  settings,
  learned: z.strictObject({ kind: settings.shape.kind, network: trainedNetworkSchema }),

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
