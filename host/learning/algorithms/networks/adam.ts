import type { Tensor } from './passes.ts';

// Keras's defaults.
const MEAN_DECAY = 0.9;
const SQUARE_DECAY = 0.999;
const EPSILON = 1e-7;

/** Added to every gradient, so that a dead unit's moments never become subnormal, which is slow. */
const TINY_GRADIENT = 1e-100;

/** Adam for one layer, with decoupled decay of its first `weightCount` parameters. */
export class Adam {
  private readonly means: Float64Array;
  private readonly squares: Float64Array;
  private steps = 0;

  constructor(
    private readonly parameters: Tensor,
    private readonly weightCount: number,
  ) {
    this.means = new Float64Array(parameters.values.length);
    this.squares = new Float64Array(parameters.values.length);
  }

  step(learningRate: number, weightDecay: number): void {
    const { means, squares, weightCount } = this;
    const { values, gradient } = this.parameters;
    this.steps++;
    const rate =
      (learningRate * Math.sqrt(1 - SQUARE_DECAY ** this.steps)) / (1 - MEAN_DECAY ** this.steps);
    const kept = 1 - learningRate * weightDecay;
    for (let i = 0; i < values.length; i++) {
      const slope = gradient[i] + TINY_GRADIENT;
      const mean = (means[i] = MEAN_DECAY * means[i] + (1 - MEAN_DECAY) * slope);
      const square = (squares[i] = SQUARE_DECAY * squares[i] + (1 - SQUARE_DECAY) * slope * slope);
      values[i] =
        values[i] * (i < weightCount ? kept : 1) - (rate * mean) / (Math.sqrt(square) + EPSILON);
    }
  }
}
