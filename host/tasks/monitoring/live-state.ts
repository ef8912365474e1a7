// The recent state of a live task, which the terminal's view and the dashboard both draw.

import type {
  Fitness,
  Gap,
  Health,
  Identity,
  LiveEvent,
  Marker,
  Prediction,
  Prompt,
  Samples,
  Source,
} from './events.ts';

export const TRACE_SECONDS = 5;
const KEPT_PREDICTIONS = 600;
const KEPT_NOTES = 200;

export class LiveState<Who extends Source = Identity> {
  identity: Who | undefined;
  /** Why the board is disconnected, while it is. */
  trouble: string | undefined;
  health: Health | undefined;
  /** The latest prediction. Cleared on a disconnection, so that an old one is not shown as live. */
  current: Prediction | undefined;
  prompt: Prompt | undefined;
  fitness: Fitness | undefined;
  elapsed = 0;
  gapCount = 0;
  lostPredictions = 0;
  readonly predictions: Prediction[] = [];
  readonly notes: (Marker | Gap)[] = [];
  readonly samples: Samples[] = [];

  take(event: LiveEvent<Who>): void {
    this.elapsed = Math.max(this.elapsed, event.elapsed);
    switch (event.type) {
      case 'connected':
        [this.identity, this.trouble] = [event, undefined];
        break;
      case 'disconnected':
        [this.trouble, this.current] = [event.reason, undefined];
        break;
      case 'health':
        this.health = event;
        break;
      case 'prompt':
        this.prompt = event;
        break;
      case 'fitness':
        this.fitness = event;
        break;
      case 'prediction':
        this.current = event;
        this.lostPredictions += event.lost;
        if (this.predictions.push(event) > KEPT_PREDICTIONS) this.predictions.shift();
        break;
      case 'samples':
        this.samples.push(event);
        while (this.samples[0].elapsed < event.elapsed - TRACE_SECONDS) this.samples.shift();
        break;
      case 'gap':
      case 'marker':
        this.gapCount += Number(event.type === 'gap');
        if (this.notes.push(event) > KEPT_NOTES) this.notes.shift();
    }
  }

  /** The usable predictions since a time, divided wherever some are missing. */
  runsSince(elapsed: number): Prediction[][] {
    const gaps = this.notes.filter(({ type }) => type === 'gap');
    const runs: Prediction[][] = [];
    for (const prediction of this.predictions.filter((one) => one.elapsed >= elapsed)) {
      const before = runs.at(-1)?.at(-1)?.elapsed ?? -Infinity;
      const parted = gaps.some((gap) => gap.elapsed > before && gap.elapsed <= prediction.elapsed);
      if (runs.length === 0 || parted || prediction.lost > 0 || !prediction.usable) runs.push([]);
      if (prediction.usable) runs[runs.length - 1].push(prediction);
    }
    return runs.filter((run) => run.length > 0);
  }
}
