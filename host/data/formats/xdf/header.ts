import { parseXml, XmlElement } from '@rgrove/parse-xml';
import { messageOf } from '../../../support/errors.ts';
import { quoted } from '../../../support/text/hints.ts';
import type { Label } from '../../recordings/labels.ts';
import { damagedXdf, type Cursor } from './chunks.ts';

const MAX_HEADER_BYTES = 4_000_000;

export interface Encoding {
  bytes: number;
  read(bytes: Buffer, at: number): number;
}

const ENCODINGS = new Map<string, Encoding>([
  ['int8', { bytes: 1, read: (bytes, at) => bytes.readInt8(at) }],
  ['int16', { bytes: 2, read: (bytes, at) => bytes.readInt16LE(at) }],
  ['int32', { bytes: 4, read: (bytes, at) => bytes.readInt32LE(at) }],
  ['int64', { bytes: 8, read: (bytes, at) => Number(bytes.readBigInt64LE(at)) }],
  ['float32', { bytes: 4, read: (bytes, at) => bytes.readFloatLE(at) }],
  ['double64', { bytes: 8, read: (bytes, at) => bytes.readDoubleLE(at) }],
]);

export interface StreamHeader {
  name: string;
  type: string;
  /** Zero for a stream of events. */
  rate: number;
  /** Undefined for text. */
  encoding?: Encoding;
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
  if (format !== 'string' && !ENCODINGS.has(format)) throw wrong('channel_format');
  if (!(rate >= 0)) throw wrong('nominal_srate');
  if (!Number.isInteger(channelCount) || channelCount < 1) throw wrong('channel_count');
  return {
    name: textOf(info, 'name'),
    type: textOf(info, 'type'),
    rate,
    encoding: ENCODINGS.get(format),
    channelCount,
    labels: labels.length === channelCount ? labels : [],
  };
}

export function readStreamHeader(content: Cursor, path: string): StreamHeader {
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
