// Uploads an image or a wearer profile in chunks, and checks what the board has stored.

import { sha256 } from '../bundles/signature.ts';
import { DeviceError } from '../../support/errors.ts';
import type { Reporter } from '../../support/reporter.ts';
import { pack } from '../../support/bytes.ts';
import { Area, FrameType } from '../protocol/protocol.ts';
import { readArea, type Connection } from './connection.ts';

export const BOARD_UNCHANGED = 'The board keeps what it had.';

const DIGEST_BYTES = 32;

/** Whether an area has `bytes` at `offset`. Undefined if the firmware is too old to hash. */
export async function areaHolds(
  { link }: Connection,
  area: number,
  bytes: Uint8Array,
  offset = 0,
): Promise<boolean | undefined> {
  const range = pack([area, offset, bytes.length]);
  const reply = await link.requestIfKnown(FrameType.digest, range, DIGEST_BYTES);
  return reply && sha256(bytes).equals(reply.subarray(0, DIGEST_BYTES));
}

/**
 * Sends the bytes from `offset` on, after the upload has been begun, and then checks all of them on
 * the board. `errorPrefix` starts the message of a failure.
 */
export async function upload(
  connection: Connection,
  bytes: Uint8Array,
  offset: number,
  errorPrefix: string,
  reporter: Reporter,
): Promise<void> {
  const { link, info } = connection;
  while (offset < bytes.length) {
    // The payload is a 4-byte offset and then data, which flash takes in multiples of 8 bytes.
    const chunkBytes = (link.payloadBytes(info.maxPayloadBytes) - 4) & ~7;
    const chunk = bytes.subarray(offset, offset + chunkBytes);
    const reply = await link.request(FrameType.write, pack([offset], chunk), 4);
    offset += chunk.length;
    if (reply.readUInt32LE() !== offset) throw link.unexpectedReply();
    reporter.progress('Flashing', offset, bytes.length);
  }
  const readBack = (): Promise<Buffer> =>
    readArea(connection, Area.upload, 0, bytes.length, (done) =>
      reporter.progress('Reading back', done, bytes.length),
    );
  const intact =
    (await areaHolds(connection, Area.upload, bytes)) ?? (await readBack()).equals(bytes);
  if (!intact) {
    throw new DeviceError(
      `${errorPrefix}: the bytes in its flash differ from those that were sent. Try again. ${BOARD_UNCHANGED}`,
    );
  }
}
