// The text of the live view.

import type { Target } from '../../../../codegen/plan/plan.ts';
import { counted } from '../../../support/text/format.ts';
import type {
  Health,
  Identity,
  MonitorEvent,
  Prediction,
} from '../../../tasks/monitoring/events.ts';
import {
  clock,
  describeNovelty,
  faultsAt,
  namedState,
  toneOf,
} from '../../../tasks/monitoring/display-text.ts';

export type Tone = 'plain' | 'strong' | 'faint' | 'good' | 'doubtful' | 'bad' | 'accent';
export type Span = [text: string, tone?: Tone];

const LABEL_WIDTH = 10;
const MOST_GAUGE_WIDTH = 40;
/** Holds the longest flag, and a sign that there are more. */
const FAULT_WIDTH = 'movement+ '.length;

const heading = (text: string): Span => [text.padEnd(LABEL_WIDTH), 'faint'];

function gauge(target: Target, value: number | string, columns: number): Span[] {
  if (target.kind === 'class') return [heading(target.name), [String(value), 'strong']];
  const { name, min, max } = target;
  const width = Math.max(1, Math.min(MOST_GAUGE_WIDTH, columns - LABEL_WIDTH - 18));
  const filled = Math.round(width * Math.min(1, Math.max(0, (Number(value) - min) / (max - min))));
  return [
    heading(name),
    [Number(value).toFixed(2).padEnd(7), 'strong'],
    [`${min} `, 'faint'],
    ['█'.repeat(filled), 'accent'],
    [`${'·'.repeat(width - filled)} ${max}`, 'faint'],
  ];
}

export class Panel {
  private identity: Identity | undefined;
  private prediction: Prediction | undefined;
  private health: Health | undefined;
  private connected = false;
  private elapsed = 0;
  private gaps = 0;
  private lost = 0;

  take(event: MonitorEvent): void {
    this.elapsed = Math.max(this.elapsed, event.elapsed);
    if (event.type === 'connected') [this.identity, this.connected] = [event, true];
    // An old reading must not pass for a live one.
    if (event.type === 'disconnected') [this.prediction, this.connected] = [undefined, false];
    if (event.type === 'prediction') [this.prediction, this.lost] = [event, this.lost + event.lost];
    if (event.type === 'health') this.health = event;
    if (event.type === 'gap') this.gaps++;
  }

  lines(columns: number): Span[][] {
    const { identity, prediction } = this;
    if (!identity) return [];
    const status: Span = !this.connected
      ? ['reconnecting', 'bad']
      : prediction
        ? ['live', 'good']
        : [`filling a ${identity.windowSeconds} s window`, 'doubtful'];
    return [
      [],
      [heading(clock(this.elapsed)), status],
      ...(prediction ? this.readings(identity, prediction, columns) : []),
      this.losses(),
    ];
  }

  private readings(identity: Identity, prediction: Prediction, columns: number): Span[][] {
    const { values, latencyMs } = prediction;
    const [state, novelty] = [namedState(prediction), describeNovelty(prediction)];
    const targets = identity.targets.filter(({ name }) => values[name] !== state);
    return [
      ...(state === undefined ? [] : [[heading('state'), [state, 'strong']] satisfies Span[]]),
      ...targets.map((target) => gauge(target, values[target.name], columns)),
      ...(novelty ? [[heading(''), [novelty, 'doubtful']] satisfies Span[]] : []),
      ...this.electrodes(identity.channels, columns),
      [
        heading('latency'),
        latencyMs === undefined ? ['not measured', 'faint'] : [`${latencyMs} ms`],
      ],
    ];
  }

  private electrodes(channels: string[], columns: number): Span[][] {
    const nameWidth = Math.max(...channels.map(({ length }) => length)) + 1;
    const perLine = Math.max(1, Math.floor((columns - LABEL_WIDTH) / (nameWidth + FAULT_WIDTH)));
    const cell = (channel: string): Span[] => {
      const faults = faultsAt(channel, this.prediction, this.health);
      const text = `${faults.at(0) ?? 'ok'}${faults.length > 1 ? '+' : ''}`;
      return [[channel.padEnd(nameWidth)], [text.padEnd(FAULT_WIDTH), toneOf(faults)]];
    };
    return Array.from({ length: Math.ceil(channels.length / perLine) }, (_, line) => [
      heading(line === 0 ? 'signal' : ''),
      ...channels.slice(line * perLine, (line + 1) * perLine).flatMap(cell),
    ]);
  }

  private losses(): Span[] {
    const { lostFrames = 0, damagedPackets = 0, overruns } = this.health ?? {};
    const counts = Object.entries({
      prediction: this.lost,
      frame: lostFrames,
      packet: damagedPackets,
      gap: this.gaps,
      ...(overruns !== undefined && { overrun: overruns }),
    });
    return [
      heading('losses'),
      ...counts.map(([noun, count]): Span => [
        `${counted(count, noun)}  `,
        count > 0 ? 'doubtful' : 'plain',
      ]),
    ];
  }
}
