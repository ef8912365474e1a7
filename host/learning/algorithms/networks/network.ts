// A network in 32-bit floats: as it runs forwards and backwards, and as a model file stores it.

import {
  type Architecture,
  architectureSchema,
  type SizedLayer,
  sizeLayers,
  sizeOf,
} from './architecture.ts';
import { maxPoolPass, type Pass, type Tensor, weightedPass } from './passes.ts';
import { Workspace } from './workspace.ts';
import { z } from 'zod';
import { count } from '../../../../codegen/plan/fields.ts';
import { float32s, float64s } from '../../learner.ts';
import { answersFrom, outputCount } from './outputs.ts';

/** Its buffers hold a batch of up to `capacity` rows. */
export class Network {
  readonly layers: SizedLayer[];
  /** By layer. A pooling layer's are empty. */
  readonly parameters: Tensor[];
  /** The output of each layer. */
  readonly maps: Tensor[];
  readonly output: Tensor;
  private readonly input: Tensor;
  private readonly passes: Pass[];
  private readonly cells: Int16Array;

  constructor(
    architecture: Architecture,
    readonly capacity: number,
  ) {
    this.cells = architecture.cells;
    this.layers = sizeLayers(architecture);
    const parameterCounts = this.layers.map(({ parameterCount }) => parameterCount);
    const lengths = [
      capacity * this.cells.length,
      ...this.layers.map(({ output }) => capacity * sizeOf(output)),
      ...parameterCounts,
    ];
    const workspace = new Workspace([Math.max(...parameterCounts), ...lengths, ...lengths]);
    const [scratch, ...arrays] = workspace.arrays;
    const tensors = lengths.map((_, index) => ({
      values: arrays[index],
      gradient: arrays[lengths.length + index],
    }));
    this.input = tensors[0];
    this.maps = tensors.slice(1, 1 + this.layers.length);
    this.parameters = tensors.slice(1 + this.layers.length);
    this.output = tensors[this.layers.length];
    this.passes = this.layers.map((sized, index) => {
      const [input, output] = [tensors[index], this.maps[index]];
      return sized.layer.kind === 'maxPool'
        ? maxPoolPass(sized, input, output)
        : weightedPass(sized, workspace, input, output, this.parameters[index], scratch);
    });
  }

  /** Runs the given rows of `inputs`, which has `inputCount` columns. */
  forward(inputs: Float32Array, inputCount: number, rows: number[]): void {
    const { cells } = this;
    const { values } = this.input;
    rows.forEach((row, place) => {
      for (let cell = 0; cell < cells.length; cell++) {
        values[place * cells.length + cell] =
          cells[cell] < 0 ? 0 : inputs[row * inputCount + cells[cell]];
      }
    });
    for (const pass of this.passes) pass.forward(rows.length);
  }

  /** Sets the parameters' gradients from the output's. */
  backward(rowCount: number): void {
    for (let index = this.passes.length - 1; index >= 0; index--) {
      this.passes[index].backward(rowCount, index > 0);
    }
  }
}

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
