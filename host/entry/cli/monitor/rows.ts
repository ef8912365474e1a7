// The monitor's JSON and CSV output. Every row is a prediction, so that a reader needs only one
// shape of row. Gaps and markers are attached to the next prediction.

import { csvLine } from '../../../support/text/csv-writer.ts';
import type {
  Gap,
  Health,
  Marker,
  MonitorEvent,
  Prediction,
} from '../../../tasks/monitoring/events.ts';

export class Rows {
  private gap: Pick<Gap, 'cause' | 'seconds'> | undefined;
  private readonly markers: Omit<Marker, 'type'>[] = [];
  private health: Health | undefined;
  private hasHeader = false;

  constructor(private readonly format: 'json' | 'csv') {}

  /** The text that this event adds, without its last line feed. */
  take(event: MonitorEvent): string | undefined {
    if (event.type === 'health') this.health = event;
    if (event.type === 'marker')
      this.markers.push({ time: event.time, elapsed: event.elapsed, text: event.text });
    if (event.type === 'gap') {
      const seconds = Number((event.seconds + (this.gap?.seconds ?? 0)).toFixed(3));
      this.gap = { cause: this.gap?.cause ?? event.cause, seconds };
    }
    if (event.type !== 'prediction') return undefined;
    const text = this.format === 'json' ? this.json(event) : this.csv(event);
    this.gap = undefined;
    this.markers.length = 0;
    return text;
  }

  private json(prediction: Prediction): string {
    const { window, seconds, values, quality, saturated, novelty, lost } = prediction;
    const { time, elapsed, latencyMs } = prediction;
    const { gap, markers, health } = this;
    return JSON.stringify({
      ...{ window, seconds, ...values, quality, saturated, novelty, lost },
      ...{ time, elapsed, latencyMs, lostFrames: health?.lostFrames },
      ...{ overruns: health?.overruns, leadOff: health?.leadOff },
      gap,
      markers: markers.length > 0 ? markers : undefined,
    });
  }

  private csv(prediction: Prediction): string {
    const { window, seconds, values, quality, saturated, novelty, lost } = prediction;
    const { gap, markers, health } = this;
    const cells = {
      time: prediction.time,
      elapsed: prediction.elapsed,
      ...{ window, seconds, ...values },
      quality: Object.entries(quality)
        .map(([channel, flags]) => `${channel}:${flags.join('+')}`)
        .join(' '),
      ...{ saturated, novelty, lost, latencyMs: prediction.latencyMs },
      lostFrames: health?.lostFrames,
      overruns: health?.overruns,
      leadOff: health?.leadOff?.join(' '),
      gap: gap?.cause,
      gapSeconds: gap?.seconds,
      markers: markers.map(({ text }) => text).join(' | '),
    };
    const header = this.hasHeader ? '' : csvLine(Object.keys(cells));
    this.hasHeader = true;
    return header + csvLine(Object.values(cells).map((cell) => cell ?? '')).slice(0, -1);
  }
}
