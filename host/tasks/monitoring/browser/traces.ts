// Draws the latest samples. Each channel is centred on its own mean, and all share one scale.

import type { Source } from '../events.ts';
import { toneOf } from '../display-text.ts';
import { byId, label, pathThrough, setText, shortened } from './dom.ts';
import type { FaultsOf } from './head.ts';
import { type LiveState, TRACE_SECONDS } from '../live-state.ts';

const LEFT = 40;
const ROW_MICROVOLTS = [20, 50, 100, 200, 500, 1000, 5000];
/** A trace is clipped this many rows from its own, so that a bad electrode hides no other. */
const REACH = 0.9;

const mean = (values: number[]): number => values.reduce((a, b) => a + b, 0) / values.length;

export function drawTraces(live: LiveState<Source>, identity: Source, faultsOf?: FaultsOf): void {
  const { channels, sampleRate, microvoltsPerCount } = identity;
  const chart = byId('traces');
  chart.style.setProperty('--rows', String(channels.length));
  const packets = live.samples.filter(({ stretch }) => stretch === live.samples.at(-1)?.stretch);
  if (packets.length === 0) return setText('scale', 'no samples yet');

  const times: number[] = [];
  const signals = channels.map((): number[] => []);
  for (const { frame, counts } of packets) {
    for (let at = 0; at < counts.length; at++) {
      if (at % channels.length === 0) times.push((frame + at / channels.length) / sampleRate);
      signals[at % channels.length].push(counts[at] * microvoltsPerCount);
    }
  }
  const centres = signals.map(mean);
  const swings = signals.map((signal, row) => mean(signal.map((v) => Math.abs(v - centres[row]))));
  const typical = swings.toSorted((a, b) => a - b)[(channels.length - 1) >> 1];
  const scale = ROW_MICROVOLTS.find((microvolts) => microvolts > 5 * typical) ?? 10_000;

  const width = chart.clientWidth - LEFT;
  const rowHeight = chart.clientHeight / (channels.length + 0.5);
  const end = times[times.length - 1];
  const xs = times.map((time) => LEFT + width * Math.max(0, 1 - (end - time) / TRACE_SECONDS));
  const rows = signals.flatMap((signal, row) => {
    const middle = (row + 0.75) * rowHeight;
    const points = signal.map((value, at) => {
      const rowsUp = Math.min(REACH, Math.max(-REACH, (value - centres[row]) / scale));
      return [xs[at], middle - rowsUp * rowHeight];
    });
    const tone = toneOf(faultsOf?.(channels[row]) ?? []);
    return [
      label(LEFT - 8, middle, shortened(channels[row], 5), 'end'),
      pathThrough([points], `trace ${tone}`),
    ];
  });
  chart.replaceChildren(...rows);
  setText('scale', `${TRACE_SECONDS} s · ${scale} µV between rows`);
}
