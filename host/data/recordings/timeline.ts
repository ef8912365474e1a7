// Readers find breaks and events by sample. A recording gives them in seconds on its clock.

import type { Gap } from './recording.ts';

export interface Break {
  /** The first sample after it. */
  sample: number;
  /** Zero where the length is unknown. */
  seconds: number;
}

/** The last index whose value is at most `limit`, or -1. The values rise. */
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
  /** The length of each break and all before it. */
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
