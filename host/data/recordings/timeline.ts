// Converts sample indices to seconds on the recording's clock, across breaks.

import type { Gap } from './recording.ts';

export interface Break {
  /** The first sample after the break. */
  sample: number;
  /** Zero where the length is unknown. */
  seconds: number;
}

/** A binary search of ascending values for the last that is at most `limit`. -1 if none is. */
export function lastAtMost(values: ArrayLike<number>, limit: number): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export class Timeline {
  readonly gaps: Gap[] = [];
  private readonly samples: number[] = [];
  /** For each break, its length plus that of all earlier ones. */
  private readonly lags: number[] = [];

  /** `breaks` are in order. */
  constructor(
    breaks: Break[],
    private readonly rate: number,
  ) {
    let lag = 0;
    for (const { sample, seconds } of breaks) {
      this.gaps.push({ startSeconds: sample / rate + lag, durationSeconds: seconds });
      this.samples.push(sample);
      this.lags.push((lag += seconds));
    }
  }

  secondsAt(sample: number): number {
    return sample / this.rate + (this.lags[lastAtMost(this.samples, sample)] ?? 0);
  }
}
