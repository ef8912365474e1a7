// A wearer's profile on a board. What its bytes mean is between the host and the module.
import { CheckError, DeviceError } from '../../support/errors.ts';
import type { Reporter } from '../../support/reporter.ts';
import { pack } from '../../support/bytes.ts';
import { crc32 } from '../../support/crc32.ts';
import { Area, FrameType } from '../protocol/protocol.ts';
import { Refusal } from '../protocol/refusal.ts';
import { readArea, type Session } from './session.ts';
import { KEPT, upload } from './upload.ts';

export async function readProfile(session: Session): Promise<Uint8Array | undefined> {
  const bytes = await readArea(session, Area.profile, 0, session.info.profileBytes);
  // The copy starts its own buffer, so typed arrays of any width can view it.
  return bytes.length > 0 ? new Uint8Array(bytes) : undefined;
}

export async function writeProfile(
  session: Session,
  bytes: Uint8Array,
  reporter: Reporter,
): Promise<void> {
  const { link, info } = session;
  if (bytes.length % 8 !== 0) {
    throw new RangeError(`A profile is a multiple of 8 bytes, not ${bytes.length}.`);
  }
  const cannot = `Cannot ${bytes.length > 0 ? 'store' : 'erase'} the profile on ${link.port}`;
  if (bytes.length > info.profileBytes) {
    throw new CheckError(
      `${cannot}: it has ${bytes.length} bytes, and the board holds ${info.profileBytes}. ` +
        `Enrol fewer windows. ${KEPT}`,
    );
  }
  try {
    await link.request(FrameType.beginProfile, pack([bytes.length]));
    await upload(session, bytes, 0, cannot, reporter);
    await link.request(FrameType.commit, pack([crc32(bytes)]));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new DeviceError(`${cannot}: ${error.reason}. ${KEPT}`, { cause: error });
  }
}
