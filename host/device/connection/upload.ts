import { sha256 } from '../bundles/signature.ts';
import { DeviceError } from '../../support/errors.ts';
import type { Reporter } from '../../support/reporter.ts';
import { pack } from '../../support/bytes.ts';
import { Area, FrameType, Status } from '../protocol/protocol.ts';
import { StatusError } from '../protocol/status-error.ts';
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
  try {
    const range = pack([area, offset, bytes.length]);
    const reply = await link.request(FrameType.digest, range, DIGEST_BYTES);
    return sha256(bytes).equals(reply.subarray(0, DIGEST_BYTES));
  } catch (error) {
    if (error instanceof StatusError && error.status === Status.unknownRequest) return undefined;
    throw error;
  }
}

/**
 * Sends an upload that has been begun, from `offset` on, and checks all that the board then holds.
 * `cannot` starts the message of a failure.
 */
export async function upload(
  connection: Connection,
  bytes: Uint8Array,
  offset: number,
  cannot: string,
  reporter: Reporter,
): Promise<void> {
  const { link, info } = connection;
  while (offset < bytes.length) {
    // An offset, then whole 8-byte units of flash.
    const chunkBytes = (link.payloadBytes(info.maxPayloadBytes) - 4) & ~7;
    const chunk = bytes.subarray(offset, offset + chunkBytes);
    const reply = await link.request(FrameType.write, pack([offset], chunk), 4);
    offset += chunk.length;
    if (reply.readUInt32LE() !== offset) throw link.unexpectedReply();
    reporter.progress('Flashing', offset, bytes.length);
  }
  const whole =
    (await areaHolds(connection, Area.upload, bytes)) ??
    (
      await readArea(connection, Area.upload, 0, bytes.length, (done) =>
        reporter.progress('Reading back', done, bytes.length),
      )
    ).equals(bytes);
  if (!whole) {
    throw new DeviceError(
      `${cannot}: its flash holds other bytes than were sent. Try again. ${BOARD_UNCHANGED}`,
    );
  }
}
