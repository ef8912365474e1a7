import type { Target } from '../../codegen/plan/plan.ts';
import { vote } from './neighbours.ts';

/** A moving mean of ratings, or vote of classes. Call it with each window of one stream in turn. */
export function smoother(
  targets: Target[],
  span: number,
  round: (mean: number) => number,
): (predictions: number[]) => number[] {
  const recent: number[][] = [];
  return (predictions) => {
    if (recent.push(predictions) > span) recent.shift();
    return targets.map(({ kind }, target) => {
      const values = recent.map((window) => window[target]);
      return kind === 'class'
        ? vote(values)
        : round(values.reduce((a, b) => a + b) / values.length);
    });
  };
}
