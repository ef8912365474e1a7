// Groups an XDF file's chunks by stream, parses each stream's XML header, and puts the timestamps
// on the recorder's clock.

import { parseXml, XmlElement } from '@rgrove/parse-xml';
import { messageOf } from '../../../support/errors.ts';
import { quoted } from '../../../support/text/hints.ts';
import type { NumberType } from '../../arrays/numbers.ts';
import type { Label } from '../../recordings/labels.ts';
import { chunksOf, type Cursor, damagedXdf, TAGS } from './chunks.ts';
import { lastAtMost } from '../../recordings/timeline.ts';
import { checkCount, type Source } from '../../recordings/format.ts';
import { GrowableArray } from '../../../support/growable-array.ts';

const MAX_HEADER_BYTES = 4_000_000;

const NUMBER_TYPES = new Map<string, NumberType>([
  ['int8', 'i1'],
  ['int16', 'i2'],
  ['int32', 'i4'],
  ['int64', 'i8'],
  ['float32', 'f4'],
  ['double64', 'f8'],
]);

interface StreamHeader {
  name: string;
  type: string;
  /** Zero for a stream of events. */
  rate: number;
  /** Undefined for a stream of strings. */
  numberType?: NumberType;
  channelCount: number;
  /** None unless the stream describes each of its channels. */
  labels: Label[];
}

function childrenOf(parent: XmlElement | undefined, name: string): XmlElement[] {
  return (parent?.children ?? []).filter(
    (child): child is XmlElement => child instanceof XmlElement && child.name === name,
  );
}

function textOf(parent: XmlElement | undefined, name: string): string {
  return childrenOf(parent, name)[0]?.text.trim() ?? '';
}

function parseHeader(xml: string): StreamHeader {
  const info = parseXml(xml, { ignoreUndefinedEntities: true }).root ?? undefined;
  const [channels] = childrenOf(childrenOf(info, 'desc')[0], 'channels');
  const labels = childrenOf(channels, 'channel').map((channel) => ({
    name: textOf(channel, 'label') || textOf(channel, 'name'),
    unit: textOf(channel, 'unit'),
  }));
  const wrong = (field: string): Error =>
    new Error(`its ${field} is ${quoted(textOf(info, field))}`);
  const format = textOf(info, 'channel_format');
  const rate = Number(textOf(info, 'nominal_srate'));
  const channelCount = Number(textOf(info, 'channel_count'));
  if (format !== 'string' && !NUMBER_TYPES.has(format)) throw wrong('channel_format');
  if (!(rate >= 0)) throw wrong('nominal_srate');
  if (!Number.isInteger(channelCount) || channelCount < 1) throw wrong('channel_count');
  return {
    name: textOf(info, 'name'),
    type: textOf(info, 'type'),
    rate,
    numberType: NUMBER_TYPES.get(format),
    channelCount,
    labels: labels.length === channelCount ? labels : [],
  };
}

function readStreamHeader(content: Cursor, path: string): StreamHeader {
  if (content.left > MAX_HEADER_BYTES) {
    throw damagedXdf(
      path,
      `a stream's header is longer than the limit of ${MAX_HEADER_BYTES} bytes`,
    );
  }
  try {
    return parseHeader(content.text(content.left));
  } catch (error) {
    // The parser recurses, so it overflows the stack on elements that nest thousands deep.
    const cause =
      error instanceof RangeError ? 'it nests too deeply' : messageOf(error).split('\n')[0];
    throw damagedXdf(path, `a stream's header cannot be read (${cause})`);
  }
}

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
