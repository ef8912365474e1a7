// The handshake that opens a connection, and reads of the board's memory areas.

import { pack, unsignedWords } from '../../support/bytes.ts';
import type { Link } from './link.ts';
import { Area, CostUnit, FrameType, PROTOCOL_VERSION, Status } from '../protocol/protocol.ts';
import { ignoreStatus } from '../protocol/status-error.ts';
import { decodeSignalFormat } from '../protocol/signal-format.ts';
import type { SignalFormat } from '../../reference/resampling/signal-format.ts';

export interface DeviceInfo {
  board: string;
  protocolVersion: number;
  kernelVersion: number;
  imageVersion: number;
  maxPayloadBytes: number;
  slotBytes: number;
  /** The size of the largest wearer profile that the board can store. */
  profileBytes: number;
  /** The RAM that the board has for wasm3 and the module's memory. */
  freeRamBytes: number;
  costUnit: 'instructions' | 'cycles' | undefined;
}

/** A link whose board has answered the handshake. */
export interface Connection {
  link: Link;
  info: DeviceInfo;
}

const COST_UNITS: Record<number, DeviceInfo['costUnit']> = {
  [CostUnit.instructions]: 'instructions',
  [CostUnit.cycles]: 'cycles',
};
const HELLO_BYTES = 32;
const MIN_PAYLOAD_BYTES = 64;

export async function handshake(link: Link): Promise<Connection> {
  const reply = await link.request(FrameType.hello, undefined, HELLO_BYTES);
  const [kernelVersion, imageVersion, maxPayloadBytes, slotBytes, freeRamBytes, ...rest] =
    unsignedWords(reply);
  const [cost, profileBytes, nameBytes] = rest;
  if (maxPayloadBytes < MIN_PAYLOAD_BYTES) throw link.unexpectedReply();
  const info: DeviceInfo = {
    board: reply.toString('utf8', HELLO_BYTES, HELLO_BYTES + nameBytes),
    protocolVersion: PROTOCOL_VERSION,
    kernelVersion,
    imageVersion,
    maxPayloadBytes,
    slotBytes,
    profileBytes,
    freeRamBytes,
    costUnit: COST_UNITS[cost],
  };
  return { link, info };
}

/** Reads `length` bytes of an area, or as many as it has. */
export async function readArea(
  { link, info }: Connection,
  area: number,
  offset: number,
  length: number,
  onProgress?: (done: number) => void,
): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for (let done = 0; done < length;) {
    const wanted = Math.min(link.payloadBytes(info.maxPayloadBytes), length - done);
    const chunk = await link.request(FrameType.read, pack([area, offset + done, wanted]));
    chunks.push(chunk);
    done += chunk.length;
    onProgress?.(done);
    if (chunk.length < wanted) break;
  }
  return Buffer.concat(chunks);
}

/** The format that the board's sample source has declared. Undefined if there is no source. */
export async function readSourceFormat(connection: Connection): Promise<SignalFormat | undefined> {
  const declaration = readArea(connection, Area.declaration, 0, Infinity);
  return declaration.then(decodeSignalFormat, ignoreStatus(Status.noSource));
}
