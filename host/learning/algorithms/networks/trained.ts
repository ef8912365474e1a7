// A trained MLP or CNN as a model file stores it, and its predictions in floating point.

import { z } from 'zod';
import { count } from '../../../../codegen/plan/fields.ts';
import { float32s, float64s } from '../../learner.ts';
import { architectureSchema, sizeLayers, sizeOf } from './architecture.ts';
import { Network } from './network.ts';
import { answersFrom, outputCount } from './outputs.ts';

const fields = z.strictObject({
  architecture: architectureSchema,
  classCounts: z.array(count),
  /** By layer. */
  parameters: z.array(float32s),
  /** By layer, the largest magnitude that each unit gave on the training windows. */
  ranges: z.array(float64s),
});

export type TrainedNetwork = z.infer<typeof fields>;

function isConsistent({ architecture, classCounts, parameters, ranges }: TrainedNetwork): boolean {
  const layers = sizeLayers(architecture);
  return (
    layers.every(
      ({ parameterCount, output }, index) =>
        parameters[index]?.length === parameterCount && ranges[index]?.length === output.depth,
    ) && sizeOf(layers[layers.length - 1].output) === outputCount(classCounts)
  );
}

export const trainedNetworkSchema = fields.refine(isConsistent, {
  message: "The network's weights do not match its layers.",
  when: ({ issues }) => issues.length === 0,
});

/** Loading the weights costs more than a prediction, so it is done once for each model. */
const loaded = new WeakMap<TrainedNetwork, Network>();

function load(trained: TrainedNetwork): Network {
  const network = new Network(trained.architecture, 1);
  network.parameters.forEach(({ values }, layer) => values.set(trained.parameters[layer]));
  loaded.set(trained, network);
  return network;
}

export function predictWithNetwork(trained: TrainedNetwork, input: Float32Array): number[] {
  const network = loaded.get(trained) ?? load(trained);
  network.forward(input, input.length, [0]);
  return answersFrom(network.output.values, trained.classCounts);
}
