// The monitor's live view in the terminal.

import type { Target } from '../../../../codegen/plan/plan.ts';
import { counted } from '../../../support/text/format.ts';
import type { Prediction } from '../../../tasks/monitoring/events.ts';
import type { LiveState } from '../../../tasks/monitoring/live-state.ts';
import {
  clock,
  describeNovelty,
  describeReasons,
  faultsAt,
  namedState,
  NOT_USABLE,
  toneOf,
} from '../../../tasks/monitoring/display-text.ts';
import { heading, LABEL_WIDTH, type Span } from './screen.ts';

const MOST_GAUGE_WIDTH = 40;
/** Room for the longest flag, and a + if there are more. */
const FAULT_WIDTH = 'movement+ '.length;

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

export function panelLines(live: LiveState, columns: number): Span[][] {
  const { identity, current: prediction, trouble, elapsed } = live;
  if (!identity) return [];
  const status: Span = trouble
    ? ['reconnecting', 'bad']
    : prediction
      ? ['live', 'good']
      : [`filling a ${identity.windowSeconds} s window`, 'doubtful'];
  return [[], [heading(clock(elapsed)), status], ...readings(live, columns), losses(live)];
}

function stateLines(prediction: Prediction, all: Target[], columns: number): Span[][] {
  if (!prediction.usable) {
    return [
      [heading('state'), [NOT_USABLE, 'bad']],
      ...describeReasons(prediction).map((text): Span[] => [heading(''), [text, 'doubtful']]),
    ];
  }
  const { values } = prediction;
  const [state, novelty] = [namedState(prediction), describeNovelty(prediction)];
  const targets = all.filter(({ name }) => values[name] !== state);
  return [
    ...(state === undefined ? [] : [[heading('state'), [state, 'strong']] satisfies Span[]]),
    ...targets.map((target) => gauge(target, values[target.name], columns)),
    ...(novelty ? [[heading(''), [novelty, 'doubtful']] satisfies Span[]] : []),
  ];
}

function readings(live: LiveState, columns: number): Span[][] {
  const { identity, current: prediction } = live;
  if (!identity || !prediction) return [];
  const { latencyMs } = prediction;
  const latency: Span = latencyMs === undefined ? ['not measured', 'faint'] : [`${latencyMs} ms`];
  return [
    ...stateLines(prediction, identity.targets, columns),
    ...electrodes(live, identity.channels, columns),
    [heading('latency'), latency],
  ];
}

function electrodes(live: LiveState, channels: string[], columns: number): Span[][] {
  const nameWidth = Math.max(...channels.map(({ length }) => length)) + 1;
  const perLine = Math.max(1, Math.floor((columns - LABEL_WIDTH) / (nameWidth + FAULT_WIDTH)));
  const cell = (channel: string): Span[] => {
    const faults = faultsAt(channel, live.current, live.health);
    const text = `${faults.at(0) ?? 'ok'}${faults.length > 1 ? '+' : ''}`;
    return [[channel.padEnd(nameWidth)], [text.padEnd(FAULT_WIDTH), toneOf(faults)]];
  };
  return Array.from({ length: Math.ceil(channels.length / perLine) }, (_, line) => [
    heading(line === 0 ? 'signal' : ''),
    ...channels.slice(line * perLine, (line + 1) * perLine).flatMap(cell),
  ]);
}

function losses(live: LiveState): Span[] {
  const { lostFrames = 0, damagedPackets = 0, overruns } = live.health ?? {};
  const counts = Object.entries({
    prediction: live.lostPredictions,
    frame: lostFrames,
    packet: damagedPackets,
    gap: live.gapCount,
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
