// What `inspect` tells of a recording.

import { countMissing } from '../../data/recordings/warnings.ts';
import { rounded, counted, table } from '../../support/text/format.ts';
import { clockSeconds, splitAtGaps } from '../../data/recordings/gaps.ts';
import { findFaults, type Faults } from '../../data/recordings/quality.ts';
import type { Annotation, Channel, Gap, Recording } from '../../data/recordings/recording.ts';
import { eegChannels } from '../../data/recordings/signal.ts';
import { mean, variance } from '../../reference/float/statistics.ts';
import { listed, quoted } from '../../support/text/hints.ts';

/** The JSON has them all. */
const SHOWN_EVENTS = 10;

interface ChannelFacts {
  name: string;
  label: string;
  eeg: boolean;
  sampleRate: number;
  samples: number;
  missing: number;
  mean: number;
  sd: number;
  faults: Faults;
}

function channelFacts(recording: Recording, channel: Channel, eeg: boolean): ChannelFacts {
  const { name, label = name, sampleRate, microvolts } = channel;
  const missing = countMissing(channel);
  const values = missing > 0 ? microvolts.filter(Number.isFinite) : microvolts;
  const [samples, sd, faults] = [
    microvolts.length,
    Math.sqrt(variance(values)),
    findFaults(recording, channel),
  ];
  return { name, label, eeg, sampleRate, samples, missing, mean: mean(values), sd, faults };
}

function remarks({ name, label, eeg, missing, faults }: ChannelFacts): string {
  const percent = (share: number): string => `${Math.round(100 * share)}%`;
  const { flat, railed, mains } = faults;
  return [
    label !== name && `from ${quoted(label)}`,
    !eeg && 'not EEG',
    missing > 0 && `${counted(missing, 'sample')} missing`,
    flat && `flat ${percent(flat)} of the time`,
    railed && `railed ${percent(railed)} of the time`,
    mains && `${mains.hertz} Hz mains is ${percent(mains.share)} of its power`,
  ]
    .filter(Boolean)
    .join('; ');
}

function section(title: string, header: string[], rows: (string | number)[][]): string[] {
  if (rows.length === 0) return [];
  const rest = rows.length - SHOWN_EVENTS;
  return [
    title,
    ...table([header, ...rows.slice(0, SHOWN_EVENTS)]),
    ...(rest > 0 ? [`  and ${rest} more, which --json lists`] : []),
  ];
}

function gapLines(gaps: Gap[]): string[] {
  const rows = gaps.map(({ startSeconds, durationSeconds }) => [
    startSeconds.toFixed(3),
    durationSeconds > 0 ? durationSeconds.toFixed(3) : 'unknown',
  ]);
  return section(`${counted(gaps.length, 'gap')}:`, ['at s', 'seconds'], rows);
}

function annotationLines(annotations: Annotation[]): string[] {
  const kinds = new Map<string, { first: number; count: number }>();
  for (const { text, onsetSeconds } of annotations) {
    const kind = kinds.get(text) ?? { first: onsetSeconds, count: 0 };
    kinds.set(text, { ...kind, count: kind.count + 1 });
  }
  const rows = [...kinds].map(([text, { first, count }]) => [
    quoted(text),
    count,
    first.toFixed(3),
  ]);
  return section(
    `${counted(annotations.length, 'annotation')}:`,
    ['text', 'count', 'first at s'],
    rows,
  );
}

export function describeRecording(recording: Recording): { facts: object; lines: string[] } {
  const { path, format, ignored = [], assumptions = [], annotations = [] } = recording;
  const eeg = eegChannels(recording.channels);
  const seconds = clockSeconds(recording, eeg[0]);
  const channels = recording.channels.map((channel) =>
    channelFacts(recording, channel, eeg.includes(channel)),
  );
  // A channel with no values at all would make the whole recording one gap.
  const live = eeg.filter(({ microvolts }) => microvolts.some(Number.isFinite));
  const { gaps } = splitAtGaps(recording, live.length > 0 ? live : eeg, { start: 0, end: seconds });
  const rows = channels.map((channel) => [
    channel.name,
    rounded(channel.sampleRate),
    (channel.samples / channel.sampleRate).toFixed(1),
    ...[channel.mean, channel.sd].map((value) => (Number.isNaN(value) ? '' : value.toFixed(2))),
    remarks(channel),
  ]);
  return {
    facts: { format, seconds, channels, ignored, assumptions, gaps, annotations },
    lines: [
      `${path}: a recording of ${counted(channels.length, 'channel')} and ${seconds.toFixed(1)} s, read as ${format}`,
      ...table([['channel', 'Hz', 'seconds', 'mean µV', 'sd µV', ''], ...rows]),
      ...(ignored.length > 0 ? [`Not read as signals: ${listed(ignored)}`] : []),
      ...gapLines(gaps),
      ...annotationLines(annotations),
      ...assumptions.map((assumption) => `Assumed: ${assumption}`),
    ],
  };
}
