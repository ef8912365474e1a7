// Linear models, perceptrons and convolutional networks are all planned as a network of layers.

import { z } from 'zod';
import { int16s, int32s, int8s, positive } from './fields.ts';

/**
 * A convolution with stride 1 over a map of height x width x depth 16-bit values, depth innermost.
 * It pads with zeros to keep the size, by floor((size - 1) / 2) before and the rest after. Output
 * channel c is clamp(round((sum + biases[c]) * gains[c] / 2^24), low, high). The planner must keep
 * sum + bias within 32 bits for any input that the layer before can give.
 */
const convolution = z.strictObject({
  kind: z.literal('convolution'),
  kernelHeight: positive,
  kernelWidth: positive,
  /** Ordered by output channel, kernel row, kernel column and input channel. */
  weights: int8s,
  biases: int32s,
  gains: int32s,
  low: z.int().min(-32768),
  high: z.int().max(32767),
});

/** A convolution's arithmetic on the whole map at once. Its output is 1 x 1 x outputs. */
const dense = convolution
  .omit({ kernelHeight: true, kernelWidth: true })
  .extend({ kind: z.literal('dense') });

/** The largest of each 2 x 2 square. An odd last row or column is dropped. */
const maxPool = z.strictObject({ kind: z.literal('maxPool') });

export const networkSchema = z.strictObject({
  kind: z.literal('network'),
  height: positive,
  width: positive,
  /** For each cell of the first map, the index of its input (minus 128), or -1 for a zero. */
  cells: int16s,
  /** The last layer outputs, for each target in turn, a Q14 rating or one score a class. */
  layers: z.array(z.discriminatedUnion('kind', [convolution, dense, maxPool])).min(1),
});

export type NetworkPlan = z.infer<typeof networkSchema>;
export type LayerPlan = NetworkPlan['layers'][number];
