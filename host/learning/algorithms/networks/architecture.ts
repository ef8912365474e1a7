// The shape of a network. Feature maps are height x width x depth, with depth varying fastest, as
// in the integer form.

import { z } from 'zod';
import { int16s, positive } from '../../../../codegen/plan/fields.ts';
import { outputCount } from './outputs.ts';

const layerSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('convolution'), kernel: positive, units: positive }),
  z.strictObject({ kind: z.literal('dense'), units: positive }),
  z.strictObject({ kind: z.literal('maxPool') }),
]);

export const architectureSchema = z.strictObject({
  height: positive,
  width: positive,
  /** For each cell of the first map, the input that goes there, or -1 for zero. */
  cells: int16s,
  /** A ReLU follows every convolution and dense layer but the last. */
  layers: z.array(layerSchema).min(1),
});

export type Architecture = z.infer<typeof architectureSchema>;
export type Layer = z.infer<typeof layerSchema>;

export interface MapShape {
  height: number;
  width: number;
  depth: number;
}

export interface SizedLayer {
  layer: Layer;
  input: MapShape;
  output: MapShape;
  /** How many weights a unit has. */
  fanIn: number;
  /** A row of weights for each input, by kernel row, kernel column and depth; then one of biases. */
  parameterCount: number;
  rectified: boolean;
}

export function sizeOf({ height, width, depth }: MapShape): number {
  return height * width * depth;
}

export function sizeLayers({ height, width, cells, layers }: Architecture): SizedLayer[] {
  let output: MapShape = { height, width, depth: cells.length / (height * width) };
  return layers.map((layer, index) => {
    const input = output;
    if (layer.kind === 'maxPool') {
      output = { height: input.height >> 1, width: input.width >> 1, depth: input.depth };
      return { layer, input, output, fanIn: 0, parameterCount: 0, rectified: false };
    }
    const isDense = layer.kind === 'dense';
    output = { ...(isDense ? { height: 1, width: 1 } : input), depth: layer.units };
    const fanIn = isDense ? sizeOf(input) : layer.kernel ** 2 * input.depth;
    const parameterCount = (fanIn + 1) * layer.units;
    return { layer, input, output, fanIn, parameterCount, rectified: index < layers.length - 1 };
  });
}

/** The network with a last dense layer that has the outputs of these targets. */
export function withOutputLayer(body: Architecture, classCounts: number[]): Architecture {
  return { ...body, layers: [...body.layers, { kind: 'dense', units: outputCount(classCounts) }] };
}
