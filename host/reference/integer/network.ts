// Inference with dense and convolutional networks, in fixed point.

import type { OfKind } from '../../../codegen/plan/plan.ts';
import type { LayerPlan, NetworkPlan } from '../../../codegen/plan/network.ts';
import { clamp, divideRound } from './arithmetic.ts';
import { type ModelOutput, fromScores } from './scores.ts';

interface FeatureMap {
  height: number;
  width: number;
  values: Int32Array;
}

function convolve(
  { height, width, values }: FeatureMap,
  layer: Omit<OfKind<LayerPlan, 'convolution'>, 'kind'>,
): FeatureMap {
  const { kernelHeight, kernelWidth, weights, biases, gains } = layer;
  const depth = values.length / height / width;
  const [padTop, padLeft] = [kernelHeight, kernelWidth].map((size) => Math.floor((size - 1) / 2));
  const result = new Int32Array(height * width * biases.length);
  const patch = new Int32Array(kernelHeight * kernelWidth * depth);
  for (let cell = 0; cell < height * width; cell++) {
    patch.fill(0);
    for (let tap = 0; tap < kernelHeight * kernelWidth; tap++) {
      const row = Math.floor(cell / width) + Math.floor(tap / kernelWidth) - padTop;
      const column = (cell % width) + (tap % kernelWidth) - padLeft;
      if (row < 0 || row >= height || column < 0 || column >= width) continue;
      const start = (row * width + column) * depth;
      patch.set(values.subarray(start, start + depth), tap * depth);
    }
    for (let output = 0; output < biases.length; output++) {
      let sum = biases[output];
      for (let i = 0, at = output * patch.length; i < patch.length; i++, at++)
        sum += patch[i] * weights[at];
      // A product too large to be exact is clamped either way.
      const scaled = divideRound(sum * gains[output], 24);
      result[cell * biases.length + output] = clamp(scaled, layer.low, layer.high);
    }
  }
  return { height, width, values: result };
}

/** A dense layer is a 1×1 convolution of a single cell that holds every value. */
function dense(values: Int32Array, layer: Omit<OfKind<LayerPlan, 'dense'>, 'kind'>): FeatureMap {
  return convolve({ height: 1, width: 1, values }, { ...layer, kernelHeight: 1, kernelWidth: 1 });
}

function maxPool(map: FeatureMap): FeatureMap {
  const depth = map.values.length / map.height / map.width;
  const [height, width] = [Math.floor(map.height / 2), Math.floor(map.width / 2)];
  const values = Int32Array.from({ length: height * width * depth }, (_, at) => {
    const cell = Math.floor(at / depth);
    const corner = 2 * Math.floor(cell / width) * map.width + 2 * (cell % width);
    const cells = [0, 1, map.width, map.width + 1].map((step) => corner + step);
    return Math.max(...cells.map((pooled) => map.values[pooled * depth + (at % depth)]));
  });
  return { height, width, values };
}

export function project(
  layer: Pick<OfKind<LayerPlan, 'dense'>, 'weights' | 'biases' | 'gains'>,
  inputs: Uint8Array,
): Uint8Array {
  const signed = Int32Array.from(inputs, (input) => input - 128);
  const { values } = dense(signed, { ...layer, low: -128, high: 127 });
  return Uint8Array.from(values, (value) => value + 128);
}

export function network(
  { height, width, cells, layers }: NetworkPlan,
  inputs: Uint8Array,
  classCounts: number[],
): ModelOutput {
  let map: FeatureMap = {
    height,
    width,
    values: Int32Array.from(cells, (input) => (input < 0 ? 0 : inputs[input] - 128)),
  };
  for (const layer of layers) {
    if (layer.kind === 'maxPool') map = maxPool(map);
    else if (layer.kind === 'convolution') map = convolve(map, layer);
    else map = dense(map.values, layer);
  }
  return fromScores([...map.values], classCounts, (score) => score);
}
