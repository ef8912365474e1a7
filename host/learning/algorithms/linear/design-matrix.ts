// The design matrix X of a linear model, with the products and the ridge solver that fitting needs.

import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { mean } from '../../../reference/float/statistics.ts';
import type { TrainingSet } from '../../learner.ts';
import { addScaled, dot } from '../../vectors.ts';

export interface AffineFunction {
  weights: Float64Array;
  bias: number;
}

/** The columns are centred, so that the intercept can be fitted apart from the weights. */
export class DesignMatrix {
  readonly rowCount: number;
  readonly columns: Float64Array[];
  readonly means: Float64Array;
  /** XᵀX. */
  readonly gram: Matrix;

  constructor({ inputs, rowCount, features }: TrainingSet) {
    const width = features.length;
    this.rowCount = rowCount;
    this.means = new Float64Array(width);
    this.gram = new Matrix(width, width);
    this.columns = features.map((_, index) => {
      const column = new Float64Array(rowCount);
      for (let row = 0; row < rowCount; row++) column[row] = inputs[row * width + index];
      const centre = (this.means[index] = mean(column));
      for (let row = 0; row < rowCount; row++) column[row] -= centre;
      return column;
    });
    const products = new Float64Array(width);
    this.columns.forEach((column, i) => {
      this.correlate(column, products.subarray(0, i + 1));
      for (let j = 0; j <= i; j++) this.gram.set(i, j, products[j]).set(j, i, products[j]);
    });
  }

  /** result = Xᵀ values, for as many columns as `result` holds. Taking four at once saves loads. */
  correlate(values: Float64Array, result: Float64Array): void {
    const { columns } = this;
    let index = 0;
    for (; index + 4 <= result.length; index += 4) {
      const [a, b, c, d] = columns.slice(index, index + 4);
      let sumA = 0,
        sumB = 0,
        sumC = 0,
        sumD = 0;
      for (let row = 0; row < values.length; row++) {
        const value = values[row];
        sumA += a[row] * value;
        sumB += b[row] * value;
        sumC += c[row] * value;
        sumD += d[row] * value;
      }
      result.set([sumA, sumB, sumC, sumD], index);
    }
    for (; index < result.length; index++) result[index] = dot(columns[index], values);
  }

  /** result += X weights. */
  addCombination(weights: Float64Array, result: Float64Array): void {
    const { columns } = this;
    let index = 0;
    for (; index + 4 <= weights.length; index += 4) {
      const [a, b, c, d] = columns.slice(index, index + 4);
      const [ofA, ofB, ofC, ofD] = weights.subarray(index, index + 4);
      for (let row = 0; row < result.length; row++) {
        result[row] += ofA * a[row] + ofB * b[row] + ofC * c[row] + ofD * d[row];
      }
    }
    for (; index < weights.length; index++) addScaled(result, columns[index], weights[index]);
  }

  /** Solves (XᵀX + penalty I) w = b. A positive penalty allows constant and duplicate columns. */
  solver(penalty: number): (b: Float64Array) => Float64Array {
    const system = Matrix.eye(this.gram.rows, this.gram.rows, penalty).add(this.gram);
    const lower = new CholeskyDecomposition(system).lowerTriangularMatrix;
    // This substitution runs at every step of L-BFGS, and ml-matrix's own is several times slower.
    const rows = this.columns.map((_, i) => Float64Array.from(lower.getRow(i).slice(0, i)));
    return (b) => {
      const w = b.slice();
      for (let i = 0; i < w.length; i++) w[i] = (w[i] - dot(rows[i], w)) / lower.get(i, i);
      for (let i = w.length - 1; i >= 0; i--) {
        w[i] /= lower.get(i, i);
        addScaled(w, rows[i], -w[i]);
      }
      return w;
    };
  }

  /** Converts a function of the centred inputs to the same function of the original ones. */
  uncentre(weights: Float64Array, bias: number): AffineFunction {
    return { weights, bias: bias - dot(weights, this.means) };
  }
}
