// The loss that prototypes are trained on, and its gradient on random batches of windows. The loss
// is the expected error of one prototype, drawn with a probability that falls with its distance.

import type { TrainingSet } from '../../learner.ts';
import type { Tensor } from '../../algorithms/networks/passes.ts';
import { type Matrix, Workspace, matrix } from '../../algorithms/networks/workspace.ts';
import type { Projection } from '../../algorithms/projection.ts';
import { variance } from '../../../reference/float/statistics.ts';
import type { Random } from '../../../support/random.ts';

export const BATCH_ROWS = 64;

/** Noise added to every input, in z-scores, so that the projection ignores small differences. */
const NOISE = 0.4;
const NOISE_POOL = 4096;
/** The exponent of the Gaussian at the usual distance to the nearest prototype. */
const SHARPNESS = 1.5;
/** A prototype whose exponent exceeds the nearest one's by this is too improbable to count. */
const NEGLIGIBLE = 5;

export class PrototypeLoss {
  /**
   * The parameters: `weights` has a row for each input, `positions` for each prototype, and
   * `answers` for each target.
   */
  readonly weights: Tensor;
  readonly positions: Tensor;
  readonly answers: Tensor;
  /** The root mean square of the distance from a window to its nearest prototype, at the start. */
  readonly spacing: number;
  private readonly space: Workspace;
  private readonly batch: Matrix;
  private readonly points: Matrix;
  private readonly slopes: Matrix;
  private readonly transposed: Matrix;
  /**
   * Squared distances, without the point's own squared length, which is equal for all prototypes.
   */
  private readonly distances: Matrix;
  private readonly noise: Float32Array;
  /** For each target, the factor that scales the error of the trivial guess to about 1. */
  private readonly errorGains: number[];

  constructor(
    private readonly data: TrainingSet,
    private readonly projection: Projection | undefined,
    centres: TrainingSet,
    private readonly random: Random,
  ) {
    const inputs = data.features.length;
    const width = centres.features.length;
    const count = centres.rowCount;
    const weightCount = projection ? inputs * width : 0;
    const batched = [inputs, width, width, count].map((columns) => BATCH_ROWS * columns);
    this.space = new Workspace([...batched, width * count, weightCount, weightCount]);
    const [batch, points, slopes, distances, transposed, values, gradient] = this.space.arrays;
    this.batch = matrix(batch, inputs);
    [this.points, this.slopes] = [matrix(points, width), matrix(slopes, width)];
    [this.distances, this.transposed] = [matrix(distances, count), matrix(transposed, count)];
    projection?.weights.forEach((row, at) =>
      row.forEach((weight, input) => (values[input * width + at] = weight)),
    );
    this.weights = { values, gradient };
    this.positions = tensorOf(centres.inputs.slice());
    this.answers = tensorOf(
      Float32Array.from(centres.targets.flatMap(({ values }) => [...values])),
    );
    this.noise = Float32Array.from({ length: NOISE_POOL + inputs }, () => random.normal());
    this.errorGains = data.targets.map(({ classCount, values }) =>
      classCount ? 2 : 1 / Math.max(variance(values), 1e-4),
    );
    const squares = this.drawBatch(0).map((_, at) =>
      rowOf(this.points, at).reduce(
        (sum, value) => sum + value * value,
        least(rowOf(this.distances, at)),
      ),
    );
    this.spacing = Math.sqrt(Math.max(squares.reduce((a, b) => a + b) / BATCH_ROWS, 1e-4));
  }

  /** Draws a new batch, and sets the gradients of the three parameter tensors. */
  differentiate(): void {
    const { weights, positions, answers, slopes, batch } = this;
    for (const { gradient } of [weights, positions, answers]) gradient.fill(0);
    slopes.values.fill(0);
    this.drawBatch(NOISE).forEach((row, at) => this.addRow(row, at));
    if (!this.projection) return;
    const gradient = matrix(weights.gradient, slopes.stride);
    const product = { rows: batch.stride, columns: slopes.stride, inner: BATCH_ROWS };
    this.space.addProduct(gradient, batch, slopes, { ...product, transposeA: true });
  }

  /** Draws rows, and works out their points and distances. */
  private drawBatch(noiseLevel: number): number[] {
    const { data, batch, points, distances, transposed, noise, random, projection } = this;
    const [inputs, width, count] = [batch.stride, points.stride, distances.stride];
    const rows = Array.from({ length: BATCH_ROWS }, () => random.below(data.rowCount));
    const noisy = projection ? batch.values : points.values;
    rows.forEach((row, at) => {
      const [clean, from] = [data.inputs, random.below(NOISE_POOL)];
      for (let i = 0; i < inputs; i++) {
        noisy[at * inputs + i] = clean[row * inputs + i] + noiseLevel * noise[from + i];
      }
      if (projection) points.values.set(projection.biases, at * width);
    });
    if (projection) {
      const weights = matrix(this.weights.values, width);
      const product = { rows: BATCH_ROWS, columns: width, inner: inputs };
      this.space.addProduct(points, batch, weights, product);
    }
    for (let prototype = 0; prototype < count; prototype++) {
      let square = 0;
      for (let i = 0; i < width; i++) {
        const value = this.positions.values[prototype * width + i];
        transposed.values[i * count + prototype] = -2 * value;
        square += value * value;
      }
      distances.values[prototype] = square;
    }
    for (let at = 1; at < BATCH_ROWS; at++) distances.values.copyWithin(at * count, 0, count);
    const product = { rows: BATCH_ROWS, columns: count, inner: width };
    this.space.addProduct(distances, points, transposed, product);
    return rows;
  }

  private addRow(row: number, at: number): void {
    const { positions, answers, errorGains } = this;
    const [distances, point, slope] = [this.distances, this.points, this.slopes].map((of) =>
      rowOf(of, at),
    );
    const sharpness = SHARPNESS / this.spacing ** 2;
    const nearest = least(distances);
    const limit = nearest + NEGLIGIBLE / sharpness;
    const near: { prototype: number; chance: number; error: number }[] = [];
    let total = 0;
    for (let prototype = 0; prototype < distances.length; prototype++) {
      if (distances[prototype] > limit) continue;
      const chance = Math.exp(sharpness * (nearest - distances[prototype]));
      near.push({ prototype, chance, error: 0 });
      total += chance;
    }
    let expected = 0;
    for (const one of near) {
      one.chance /= total;
      for (let target = 0; target < errorGains.length; target++) {
        const { classCount, values } = this.data.targets[target];
        const place = target * distances.length + one.prototype;
        const gap = answers.values[place] - values[row];
        one.error += errorGains[target] * (classCount ? Number(Math.abs(gap) > 0.5) : gap * gap);
        if (!classCount) answers.gradient[place] += 2 * errorGains[target] * one.chance * gap;
      }
      expected += one.chance * one.error;
    }
    const { values, gradient } = positions;
    for (const { prototype, chance, error } of near) {
      const pull = 2 * sharpness * chance * (expected - error);
      for (let i = 0, place = prototype * point.length; i < point.length; i++, place++) {
        const change = pull * (point[i] - values[place]);
        slope[i] += change;
        gradient[place] -= change;
      }
    }
  }
}

function tensorOf(values: Float32Array): Tensor {
  return { values, gradient: new Float32Array(values.length) };
}

function rowOf({ values, stride }: Matrix, row: number): Float32Array {
  return values.subarray(row * stride, (row + 1) * stride);
}

function least(values: Float32Array): number {
  let found = Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] < found) found = values[i];
  return found;
}
