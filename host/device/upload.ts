import { DeviceError } from '../support/errors.ts';
import type { Reporter } from '../support/reporter.ts';
import { pack } from './bytes.ts';
import { crc32 } from './crc32.ts';
import { Area, FrameType } from './protocol.ts';
import { readArea, type Session } from './session.ts';

export const KEPT = 'The board keeps what it had.';

/**
 * Stores an image or a profile, reads all of it back, and only then has the board switch to it.
 * `cannot` starts the message of a failure.
 */
export async function upload(
  session: Session,
  begin: typeof FrameType.begin | typeof FrameType.beginProfile,
  bytes: Uint8Array,
  cannot: string,
  reporter: Reporter,
): Promise<void> {
  const { link, info } = session;
  // An offset, then whole 8-byte units of flash.
  const chunkBytes = (info.maxPayloadBytes - 4) & ~7;
  await link.request(begin, pack([bytes.length]));
  for (let offset = 0; offset < bytes.length; offset += chunkBytes) {
    const chunk = bytes.subarray(offset, offset + chunkBytes);
    const reply = await link.request(FrameType.write, pack([offset], chunk), 4);
    if (reply.readUInt32LE() !== offset + chunk.length) throw link.nonsense();
    reporter.progress('Flashing', offset + chunk.length, bytes.length);
  }
  const stored = await readArea(session, Area.upload, 0, bytes.length, (done) =>
    reporter.progress('Reading back', done, bytes.length),
  );
  const wrong = bytes.findIndex((byte, offset) => byte !== stored[offset]);
  if (wrong >= 0) {
    throw new DeviceError(`${cannot}: byte ${wrong} reads back wrongly. Try again. ${KEPT}`);
  }
  await link.request(FrameType.commit, pack([crc32(bytes)]));
}
