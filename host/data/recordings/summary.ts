// What `inspect` finds in a recording.

import { mean, variance } from '../../reference/float/statistics.ts';
import { clockSeconds, splitAtGaps } from './gaps.ts';
import { type Faults, findFaults } from './quality.ts';
import type { Annotation, Channel, Gap, Recording } from './recording.ts';
import { eegChannels } from './signal.ts';
import { countMissing } from './warnings.ts';

export interface RecordingSummary {
  format?: string;
  seconds: number;
  channels: ChannelFacts[];
  /** Columns that were not read as signals. */
  ignored: string[];
  assumptions: string[];
  gaps: Gap[];
  annotations: Annotation[];
}

export interface ChannelFacts {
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

export function summariseRecording(recording: Recording): RecordingSummary {
  const { format, ignored = [], assumptions = [], annotations = [] } = recording;
  const eeg = eegChannels(recording.channels);
  const seconds = clockSeconds(recording, eeg[0]);
  const channels = recording.channels.map((channel) =>
    channelFacts(recording, channel, eeg.includes(channel)),
  );
  // A channel with no values at all would make the whole recording one gap.
  const live = eeg.filter(({ microvolts }) => microvolts.some(Number.isFinite));
  const { gaps } = splitAtGaps(recording, live.length > 0 ? live : eeg, { start: 0, end: seconds });
  return { format, seconds, channels, ignored, assumptions, gaps, annotations };
}
