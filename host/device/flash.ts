import { decodeImage, type ImageContents } from '../bundles/image.ts';
import { CheckError, DeviceError, InputError } from '../support/errors.ts';
import type { Reporter } from '../support/reporter.ts';
import { FrameType, Status } from './protocol.ts';
import { Refusal } from './refusal.ts';
import { readSourceFormat, type Session } from './session.ts';
import { describeMismatch } from './signal-format.ts';
import { KEPT, upload } from './upload.ts';

export async function flashImage(
  session: Session,
  image: Uint8Array,
  source: string,
  reporter: Reporter,
): Promise<void> {
  const { link } = session;
  const contents = decodeImage(image, source);
  const cannot = `Cannot flash ${source} to ${link.port}`;
  // The board checks these too, but only after the whole upload, and without the figures.
  checkBoard(session, contents, image.length, cannot);
  await checkSource(session, contents, cannot);
  try {
    await upload(session, FrameType.begin, image, cannot, reporter);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    await checkSource(session, contents, cannot);
    const message = `${cannot}: ${error.reason}. ${KEPT}`;
    if (error.status === Status.outOfMemory) throw new CheckError(message);
    // Statuses from here on find fault with the image, not with the board.
    throw error.status >= Status.imageTooLarge ? new InputError(message) : new DeviceError(message);
  }
}

function checkBoard(
  { info }: Session,
  contents: ImageContents,
  imageBytes: number,
  cannot: string,
): void {
  if (contents.board !== info.board) {
    throw new InputError(
      `${cannot}: it was built for the board ${contents.board}, and this is ${info.board}. ` +
        `Build it again with --board ${info.board}.`,
    );
  }
  if (contents.kernelVersion > info.kernelVersion) {
    throw new InputError(
      `${cannot}: it needs kernel version ${contents.kernelVersion}, and the board has ` +
        `${info.kernelVersion}. Update the board's firmware.`,
    );
  }
  if (imageBytes > info.slotBytes) {
    throw new CheckError(
      `${cannot}: it has ${imageBytes} bytes, and a slot holds ${info.slotBytes}. ` +
        'Train with a lower --flash-budget.',
    );
  }
  if (contents.memoryBytes > info.freeRamBytes) {
    throw new CheckError(
      `${cannot}: its memory alone is ${contents.memoryBytes} bytes, and the board has ` +
        `${info.freeRamBytes} bytes of RAM free. Use fewer channels or features.`,
    );
  }
}

async function checkSource(session: Session, model: ImageContents, cannot: string): Promise<void> {
  const source = await readSourceFormat(session);
  const mismatch = source && describeMismatch(source, model);
  if (mismatch) throw new InputError(`${cannot}: ${mismatch}.`);
}
