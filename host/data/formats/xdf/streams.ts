// Groups an XDF file's chunks by stream, and puts their timestamps on the recorder's clock.

import { lastAtMost } from '../../recordings/timeline.ts';
import { checkCount, type Source } from '../../recordings/format.ts';
import { GrowableArray } from '../../../support/growable-array.ts';
import { chunksOf, damagedXdf, TAGS, type Cursor } from './chunks.ts';
import { readStreamHeader, type StreamHeader } from './header.ts';

/** Offsets that differ by more than this lie on either side of a reset of the sender's clock. */
const RESET_SECONDS = 1;

export interface Stream extends StreamHeader {
  /** The chunks of samples, which are decoded only if the stream is used. */
  chunks: Cursor[];
  /** What to add to the sender's clock to get the recorder's, as measured now and then. */
  offsets: { time: number; value: number }[];
}

export function readStreams(source: Source): Stream[] {
  const streams = new Map<number, Stream>();
  for (const { tag, content } of chunksOf(source)) {
    if (!Object.values<number>(TAGS).includes(tag)) continue;
    const id = content.unsigned(4);
    const stream = streams.get(id);
    if (tag === TAGS.streamHeader) {
      if (stream) throw damagedXdf(source.path, `stream ${id} has two headers`);
      checkCount(source, streams.size + 1, 'streams');
      streams.set(id, { ...readStreamHeader(content, source.path), chunks: [], offsets: [] });
    } else if (!stream) {
      throw damagedXdf(source.path, `stream ${id} has no header`);
    } else if (tag === TAGS.samples) {
      stream.chunks.push(content);
    } else {
      stream.offsets.push({ time: content.double(), value: content.double() });
    }
  }
  return [...streams.values()];
}

function onRecordersClock({ offsets }: Stream, stamps: Float64Array): Float64Array {
  const sorted = offsets
    .filter(({ time, value }) => Number.isFinite(time + value))
    .sort((a, b) => a.time - b.time);
  if (sorted.length === 0) return stamps;
  const times = sorted.map(({ time }) => time);
  return stamps.map((stamp) => {
    const index = lastAtMost(times, stamp);
    const [before, after] = [sorted[index] ?? sorted[0], sorted[index + 1] ?? sorted[index]];
    const share = before === after ? 0 : (stamp - before.time) / (after.time - before.time);
    const change = after.value - before.value;
    const weight = Math.abs(change) > RESET_SECONDS ? Math.round(share) : share;
    return stamp + before.value + change * weight;
  });
}

/** Calls `readValues` for each sample, and returns their times on the recorder's clock. */
export function readSamples(stream: Stream, readValues: (content: Cursor) => void): Float64Array {
  const stamps = new GrowableArray();
  const period = stream.rate > 0 ? 1 / stream.rate : 0;
  let stamp = NaN;
  for (const content of stream.chunks) {
    for (let left = content.length(); left > 0; left--) {
      // A sample that follows on time needs no stamp of its own.
      stamp = content.unsigned(1) === 0 ? stamp + period : content.double();
      stamps.push(stamp);
      readValues(content);
    }
  }
  return onRecordersClock(stream, stamps.finish());
}
