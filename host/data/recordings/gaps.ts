// Splits a recording at its gaps and missing values. Samples are stored back to back, so a time on
// the recording's clock is the stored time plus the length of all earlier gaps (the lag).

import type { Channel, Gap, Recording } from './recording.ts';

/** Seconds, from `start` up to but not including `end`. */
export interface Span {
  start: number;
  end: number;
}

interface Stretch {
  startSeconds: number;
  /** For each channel, at its own rate. */
  samples: Float64Array[];
}

/** From the first sample to the end of the last, gaps included. */
export function clockSeconds({ gaps = [] }: Recording, channel: Channel): number {
  const stored = channel.microvolts.length / channel.sampleRate;
  return gaps.reduce((sum, gap) => sum + gap.durationSeconds, stored);
}

/** The stored times within `span` at which any of the channels has no value, in order. */
function findHoles(channels: Channel[], span: Span): Span[] {
  const holes: Span[] = [];
  for (const { microvolts, sampleRate } of channels) {
    const end = Math.min(Math.round(span.end * sampleRate), microvolts.length);
    for (let index = Math.round(span.start * sampleRate); index < end; index++) {
      if (Number.isFinite(microvolts[index])) continue;
      const start = index / sampleRate;
      while (index < end && !Number.isFinite(microvolts[index])) index++;
      holes.push({ start, end: index / sampleRate });
    }
  }
  const merged: Span[] = [];
  for (const hole of holes.sort((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && hole.start <= last.end) last.end = Math.max(last.end, hole.end);
    else merged.push(hole);
  }
  return merged;
}

/** Divides a span of the clock into stretches where every channel has values, and gaps. */
export function splitAtGaps(
  recording: Recording,
  channels: Channel[],
  span: Span,
): { stretches: Stretch[]; gaps: Gap[] } {
  const stretches: Stretch[] = [];
  const gaps: Gap[] = [];
  const rate = channels[0].sampleRate;

  const keep = (start: number, end: number, lag: number): void => {
    const samples = channels.map(({ microvolts, sampleRate }) =>
      microvolts.subarray(Math.round(start * sampleRate), Math.round(end * sampleRate)),
    );
    if (samples.some(({ length }) => length === 0)) return;
    stretches.push({ startSeconds: Math.round(start * rate) / rate + lag, samples });
  };
  const splitAtHoles = (from: number, to: number, lag: number): void => {
    const stored = { start: Math.max(from, span.start) - lag, end: Math.min(to, span.end) - lag };
    if (stored.end <= stored.start) return;
    let start = stored.start;
    for (const hole of findHoles(channels, stored)) {
      keep(start, hole.start, lag);
      gaps.push({ startSeconds: hole.start + lag, durationSeconds: hole.end - hole.start });
      start = hole.end;
    }
    keep(start, stored.end, lag);
  };

  const halfSample = 0.5 / rate;
  let [resumed, lag] = [0, 0];
  for (const gap of recording.gaps ?? []) {
    splitAtHoles(resumed, gap.startSeconds, lag);
    resumed = gap.startSeconds + gap.durationSeconds;
    lag += gap.durationSeconds;
    const inSpan = resumed > span.start + halfSample && gap.startSeconds < span.end - halfSample;
    if (inSpan) gaps.push(gap);
  }
  splitAtHoles(resumed, Infinity, lag);
  return { stretches, gaps };
}
