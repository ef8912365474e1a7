// The kernel functions of an SVM, and a cache of the kernel matrix for training.

import { z } from 'zod';
import { INPUT_LEVELS_PER_UNIT, inputByte } from '../../learner.ts';

const CACHE_BYTES = 256 * 2 ** 20;

/** A linear kernel is the polynomial of degree 1, with gamma 1 and coef0 0. */
export const kernelSchema = z.strictObject({
  kind: z.enum(['polynomial', 'rbf']),
  gamma: z.number().positive(),
  coef0: z.number(),
  degree: z.int().min(1),
});

export type Kernel = z.infer<typeof kernelSchema>;

/** Rounds z-scores to those that a byte can hold, so that support vectors quantize without loss. */
export function onByteGrid(inputs: Float32Array): Float32Array {
  return inputs.map((score) => (inputByte(score) - 128) / INPUT_LEVELS_PER_UNIT);
}

export function similarity(kernel: Kernel, a: Float32Array, b: Float32Array): number {
  if (kernel.kind === 'rbf') return Math.exp(-kernel.gamma * squaredDistance(a, b));
  return (kernel.gamma * dot(a, b) + kernel.coef0) ** kernel.degree;
}

// Both sums use two accumulators, so that one addition need not wait for the previous one.
function dot(a: Float32Array, b: Float32Array): number {
  let even = 0;
  let odd = 0;
  let i = 0;
  for (; i + 1 < a.length; i += 2) {
    even += a[i] * b[i];
    odd += a[i + 1] * b[i + 1];
  }
  return even + odd + (i < a.length ? a[i] * b[i] : 0);
}

export function squaredDistance(a: Float32Array, b: Float32Array): number {
  let even = 0;
  let odd = 0;
  let i = 0;
  for (; i + 1 < a.length; i += 2) {
    const evenGap = a[i] - b[i];
    const oddGap = a[i + 1] - b[i + 1];
    even += evenGap * evenGap;
    odd += oddGap * oddGap;
  }
  return even + odd + (i < a.length ? (a[i] - b[i]) ** 2 : 0);
}

/** The kernel matrix, computed by rows on demand. All machines of a model share one. */
export class KernelCache {
  readonly diagonal: Float32Array;
  private readonly capacity: number;
  private readonly rows: (Float32Array | undefined)[];
  /** The indices of the cached rows, the least recently used first. */
  private readonly cached = new Set<number>();

  constructor(
    private readonly kernel: Kernel,
    private readonly points: Float32Array[],
    bytes = CACHE_BYTES,
  ) {
    this.capacity = Math.max(Math.floor(bytes / (4 * points.length)), 2);
    this.rows = points.map(() => undefined);
    this.diagonal = Float32Array.from(points, (point) => similarity(kernel, point, point));
  }

  /** The returned array may be overwritten once two other rows have been requested. */
  row(index: number): Float32Array {
    this.cached.delete(index);
    this.cached.add(index);
    return this.rows[index] ?? this.compute(index);
  }

  private compute(index: number): Float32Array {
    const { kernel, points, rows } = this;
    const row = this.makeRoom();
    for (let other = 0; other < points.length; other++) {
      row[other] = rows[other]?.[index] ?? similarity(kernel, points[index], points[other]);
    }
    return (rows[index] = row);
  }

  private makeRoom(): Float32Array {
    const { cached, rows } = this;
    if (cached.size <= this.capacity) return new Float32Array(rows.length);
    const [oldest] = cached;
    const row = rows[oldest] as Float32Array;
    rows[oldest] = undefined;
    cached.delete(oldest);
    return row;
  }
}
