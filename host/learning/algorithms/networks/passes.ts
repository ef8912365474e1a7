// The forward and backward pass of each kind of layer, over a batch of rows.

import { type SizedLayer, sizeOf } from './architecture.ts';
import { type Matrix, type Workspace, matrix } from './workspace.ts';

/** Values, row after row, and the gradient of the loss with respect to them. */
export interface Tensor {
  values: Float32Array;
  gradient: Float32Array;
}

export interface Pass {
  forward(rows: number): void;
  /** From the output's gradient, sets the parameters' and, if it is wanted, the input's. */
  backward(rows: number, wantsInputGradient: boolean): void;
}

/** Consecutive inputs that are multiplied by consecutive weights, for one cell of the output. */
interface Strip {
  input: number;
  weight: number;
  output: number;
  length: number;
}

/**
 * A dense layer is one strip. A convolution has one for each kernel row at each position, without
 * the part over the padding. Each is a matrix product across the batch, so no patches are copied.
 */
function stripsOf({ layer, input, output, fanIn }: SizedLayer): Strip[] {
  if (layer.kind !== 'convolution') return [{ input: 0, weight: 0, output: 0, length: fanIn }];
  const { height, width, depth } = input;
  const padding = (layer.kernel - 1) >> 1;
  const strips: Strip[] = [];
  for (let cell = 0; cell < height * width; cell++) {
    const top = Math.floor(cell / width) - padding;
    const left = (cell % width) - padding;
    const x = Math.max(left, 0);
    for (let y = Math.max(top, 0); y < Math.min(top + layer.kernel, height); y++) {
      strips.push({
        input: (y * width + x) * depth,
        weight: ((y - top) * layer.kernel + x - left) * depth,
        output: cell * output.depth,
        length: (Math.min(left + layer.kernel, width) - x) * depth,
      });
    }
  }
  return strips;
}

export function weightedPass(
  sized: SizedLayer,
  workspace: Workspace,
  input: Tensor,
  output: Tensor,
  parameters: Tensor,
  scratch: Float32Array,
): Pass {
  const { fanIn, rectified } = sized;
  const [inputSize, outputSize] = [sizeOf(sized.input), sizeOf(sized.output)];
  const units = sized.output.depth;
  const strips = stripsOf(sized);
  const biases = parameters.values.subarray(fanIn * units);
  const biasGradient = parameters.gradient.subarray(fanIn * units);
  const inputsOf = (values: Float32Array, strip: Strip): Matrix =>
    matrix(values, inputSize, strip.input);
  const outputsOf = (values: Float32Array, strip: Strip): Matrix =>
    matrix(values, outputSize, strip.output);
  const weightsOf = (values: Float32Array, strip: Strip): Matrix =>
    matrix(values, units, strip.weight * units);

  return {
    forward(rows) {
      for (let start = 0; start < rows * outputSize; start += units)
        output.values.set(biases, start);
      for (const strip of strips) {
        workspace.addProduct(
          outputsOf(output.values, strip),
          inputsOf(input.values, strip),
          weightsOf(parameters.values, strip),
          { rows, columns: units, inner: strip.length },
        );
      }
      if (rectified) rectify(output.values, rows * outputSize);
    },

    backward(rows, wantsInputGradient) {
      if (rectified) gateGradient(output, rows * outputSize);
      parameters.gradient.fill(0);
      addRows(biasGradient, output.gradient, rows * outputSize);
      for (const strip of strips) {
        workspace.addProduct(
          weightsOf(parameters.gradient, strip),
          inputsOf(input.values, strip),
          outputsOf(output.gradient, strip),
          { rows: strip.length, columns: units, inner: rows, transposeA: true },
        );
      }
      if (!wantsInputGradient) return;
      transpose(scratch, parameters.values, fanIn, units);
      input.gradient.fill(0);
      for (const strip of strips) {
        workspace.addProduct(
          inputsOf(input.gradient, strip),
          outputsOf(output.gradient, strip),
          matrix(scratch, fanIn, strip.weight),
          { rows, columns: strip.length, inner: units },
        );
      }
    },
  };
}

export function maxPoolPass(sized: SizedLayer, input: Tensor, output: Tensor): Pass {
  const { width, depth } = sized.input;
  const [inputSize, outputSize] = [sizeOf(sized.input), sizeOf(sized.output)];
  const corners = Int32Array.from({ length: outputSize }, (_, index) => {
    const cell = Math.floor(index / depth);
    const [y, x] = [Math.floor(cell / sized.output.width), cell % sized.output.width];
    return 2 * (y * width + x) * depth + (index % depth);
  });
  const winners = new Int32Array(output.values.length);
  const { values } = input;
  // Uses arithmetic in place of a branch, which the processor could not predict.
  const larger = (first: number, second: number): number =>
    first + (second - first) * Number(values[second] > values[first]);

  return {
    forward(rows) {
      for (let row = 0, next = 0; row < rows; row++) {
        for (let index = 0; index < outputSize; index++, next++) {
          const upper = row * inputSize + corners[index];
          const lower = upper + width * depth;
          winners[next] = larger(larger(upper, upper + depth), larger(lower, lower + depth));
          output.values[next] = values[winners[next]];
        }
      }
    },

    backward(rows) {
      input.gradient.fill(0);
      for (let i = 0; i < rows * outputSize; i++) input.gradient[winners[i]] = output.gradient[i];
    },
  };
}

/** max(x, 0), without a branch. */
function rectify(values: Float32Array, length: number): void {
  for (let i = 0; i < length; i++) values[i] = (values[i] + Math.abs(values[i])) * 0.5;
}

function gateGradient({ values, gradient }: Tensor, length: number): void {
  for (let i = 0; i < length; i++) gradient[i] *= Number(values[i] > 0);
}

function addRows(sums: Float32Array, values: Float32Array, length: number): void {
  for (let start = 0; start < length; start += sums.length) {
    for (let i = 0; i < sums.length; i++) sums[i] += values[start + i];
  }
}

function transpose(
  target: Float32Array,
  source: Float32Array,
  rows: number,
  columns: number,
): void {
  for (let column = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++)
      target[column * rows + row] = source[row * columns + column];
  }
}
