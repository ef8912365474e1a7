// Finds the first prototypes by bisecting k-means. It clusters the inputs and the targets together,
// so that the windows of a cluster agree on both.

import type { TrainingSet } from '../../learner.ts';
import { squaredDistance } from '../../algorithms/svm/kernel.ts';
import { rowsOf } from '../../vectors.ts';
import { mean, variance } from '../../../reference/float/statistics.ts';
import { vote } from '../../../reference/neighbours.ts';

const ITERATIONS = 4;
/**
 * Each target gets this many times the variance of all inputs, so clusters split by target first.
 */
const ANSWER_WEIGHT = 4;

interface Cluster {
  rows: number[];
  centre: Float32Array;
  /** The sum of squared distances from the centre, and the row that adds most to it. */
  scatter: number;
  furthest: number;
}

/** At most `count` centres, each with the mean rating or the commonest class of its rows. */
export function clusterRows(data: TrainingSet, count: number): TrainingSet {
  const width = data.features.length;
  const points = withAnswers(data);
  // In rising order of scatter.
  const clusters = [clusterOf(points, [...points.keys()])];
  while (clusters.length + 1 <= count && clusters[clusters.length - 1].scatter > 0) {
    for (const half of bisect(points, clusters.pop() as Cluster)) {
      const rank = clusters.findLastIndex(({ scatter }) => scatter <= half.scatter) + 1;
      clusters.splice(rank, 0, half);
    }
  }
  const inputs = new Float32Array(clusters.length * width);
  clusters.forEach(({ centre }, at) => inputs.set(centre.subarray(0, width), at * width));
  const targets = data.targets.map(({ classCount, values }) => ({
    classCount,
    values: Float64Array.from(clusters, ({ rows }) =>
      (classCount ? vote : mean)(rows.map((row) => values[row])),
    ),
  }));
  return { ...data, inputs, rowCount: clusters.length, targets };
}

function withAnswers({ inputs, features, targets }: TrainingSet): Float32Array[] {
  const inputVariance = variance(inputs) * features.length || 1;
  const columns = targets.flatMap(({ classCount, values }) => {
    const own = classCount
      ? [...new Set(values)].map((label) => values.map((value) => Number(value === label)))
      : [values];
    const spread = own.reduce((sum, column) => sum + variance(column), 0);
    const gain = spread > 1e-12 ? Math.sqrt((ANSWER_WEIGHT * inputVariance) / spread) : 0;
    return own.map((column) => column.map((value) => value * gain));
  });
  return rowsOf(inputs, features.length).map((input, row) => {
    const point = new Float32Array(input.length + columns.length);
    point.set(input);
    columns.forEach((column, at) => (point[input.length + at] = column[row]));
    return point;
  });
}

function clusterOf(points: Float32Array[], rows: number[]): Cluster {
  const sums = new Float64Array(points[0].length);
  for (const row of rows) for (let i = 0; i < sums.length; i++) sums[i] += points[row][i];
  const centre = new Float32Array(sums.map((sum) => sum / rows.length));
  const cluster = { rows, centre, scatter: 0, furthest: rows[0] };
  let longest = 0;
  for (const row of rows) {
    const distance = squaredDistance(points[row], centre);
    cluster.scatter += distance;
    if (distance > longest) [longest, cluster.furthest] = [distance, row];
  }
  return cluster;
}

function bisect(points: Float32Array[], whole: Cluster): Cluster[] {
  let halves = [{ ...whole, scatter: 0 }];
  let [first, second] = [whole.centre, points[whole.furthest]];
  for (let step = 0; step < ITERATIONS; step++) {
    const sides: number[][] = [[], []];
    for (const row of whole.rows) {
      const point = points[row];
      sides[Number(squaredDistance(point, second) < squaredDistance(point, first))].push(row);
    }
    if (sides.some(({ length }) => length === 0)) break;
    halves = sides.map((rows) => clusterOf(points, rows));
    [first, second] = halves.map(({ centre }) => centre);
  }
  return halves;
}
