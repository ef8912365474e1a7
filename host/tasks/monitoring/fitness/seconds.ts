// Cuts a live signal into unbroken seconds, which is what a check judges.

import type { Samples, Source } from '../events.ts';

export class SecondCutter {
  private stretch: number | undefined;
  private counts: number[] = [];

  /** Yields each second that these samples complete, as an array of µV for each channel. */
  *take(
    samples: Samples,
    { channels, sampleRate, microvoltsPerCount }: Source,
  ): Generator<Float64Array[]> {
    if (samples.stretch !== this.stretch) [this.stretch, this.counts] = [samples.stretch, []];
    this.counts.push(...samples.counts);
    const length = Math.ceil(sampleRate);
    while (this.counts.length >= length * channels.length) {
      const counts = this.counts.splice(0, length * channels.length);
      yield channels.map((_, channel) =>
        new Float64Array(length).map(
          (_, at) => counts[at * channels.length + channel] * microvoltsPerCount,
        ),
      );
    }
  }
}
