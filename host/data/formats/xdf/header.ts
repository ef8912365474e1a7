// Parses the XML header of an XDF stream.

import { parseXml, XmlElement } from '@rgrove/parse-xml';
import { messageOf } from '../../../support/errors.ts';
import { quoted } from '../../../support/text/hints.ts';
import type { NumberType } from '../../arrays/numbers.ts';
import type { Label } from '../../recordings/labels.ts';
import { damagedXdf, type Cursor } from './chunks.ts';

const MAX_HEADER_BYTES = 4_000_000;

const NUMBER_TYPES = new Map<string, NumberType>([
  ['int8', 'i1'],
  ['int16', 'i2'],
  ['int32', 'i4'],
  ['int64', 'i8'],
  ['float32', 'f4'],
  ['double64', 'f8'],
]);

export interface StreamHeader {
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
