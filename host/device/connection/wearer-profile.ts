// Reads and writes a board's wearer profile as bytes. Only the host and the module interpret them.

import { CheckError, DeviceError } from '../../support/errors.ts';
import type { Reporter } from '../../support/reporter.ts';
import { pack } from '../../support/bytes.ts';
import { crc32 } from '../../support/crc32.ts';
import { Area, FrameType } from '../protocol/protocol.ts';
import { StatusError } from '../protocol/status-error.ts';
import { readArea, type Connection } from './connection.ts';
import { BOARD_UNCHANGED, upload } from './upload.ts';

export async function readWearerProfile(connection: Connection): Promise<Uint8Array | undefined> {
  const bytes = await readArea(connection, Area.profile, 0, connection.info.profileBytes);
  // Copied to a buffer of its own, so that it is aligned for any typed array.
  return bytes.length > 0 ? new Uint8Array(bytes) : undefined;
}

export async function writeWearerProfile(
  connection: Connection,
  bytes: Uint8Array,
  reporter: Reporter,
): Promise<void> {
  const { link, info } = connection;
  if (bytes.length % 8 !== 0) {
    throw new RangeError(`A profile is a multiple of 8 bytes, not ${bytes.length}.`);
  }
  const errorPrefix = `Cannot ${bytes.length > 0 ? 'store' : 'erase'} the profile on ${link.port}`;
  if (bytes.length > info.profileBytes) {
    throw new CheckError(
      `${errorPrefix}: it has ${bytes.length} bytes, and the board holds ${info.profileBytes}. ` +
        `Enrol fewer windows. ${BOARD_UNCHANGED}`,
    );
  }
  try {
    await link.request(FrameType.beginProfile, pack([bytes.length]));
    await upload(connection, bytes, 0, errorPrefix, reporter);
    await link.request(FrameType.commit, pack([crc32(bytes)]));
  } catch (error) {
    if (!(error instanceof StatusError)) throw error;
    throw new DeviceError(`${errorPrefix}: ${error.reason}. ${BOARD_UNCHANGED}`, { cause: error });
  }
}
