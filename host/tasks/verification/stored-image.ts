// Compares the image in a board's flash with the bundle's, and names a difference by table, row and
// byte. Streaming alone would miss a wrong bit in a row that no test window comes near.

import type { Bundle } from '../../device/bundles/bundle.ts';
import { decodeImage } from '../../device/bundles/image.ts';
import { differsOnlyInSigner } from '../../device/bundles/signature.ts';
import type { Device } from '../../device/connection/device.ts';
import { crc32 } from '../../support/crc32.ts';
import { CheckError, InputError } from '../../support/errors.ts';

export interface StorageFault {
  /** How many bytes differ. */
  bytes: number;
  /** Where the first differing byte is. `board` and `bundle` are its two values. */
  place: string;
  board: number;
  bundle: number;
}

export function requireBoard(bundle: Bundle, source: string, board: string, orElse = ''): void {
  if (bundle.board === board) return;
  throw new InputError(
    `${source} was built for ${bundle.board}, and this board is ${board}. Build it again with --board ${board}${orElse}.`,
  );
}

export async function checkStoredImage(
  device: Device,
  bundle: Bundle,
  source: string,
): Promise<StorageFault | undefined> {
  requireBoard(bundle, source, device.info.board);
  const { imageBytes } = await device.status();
  if (imageBytes !== bundle.image.length) {
    throw new CheckError(
      `The board on ${device.port} holds ${imageBytes ? 'another' : 'no'} model, not ${source}. ` +
        `Flash it first, as with \`eegforge flash BUNDLE --port ${device.port}\`.`,
    );
  }
  if ((await device.imageCrc()) === crc32(bundle.image)) return undefined;

  const stored = await device.readImage();
  if (differsOnlyInSigner(bundle.image, stored)) {
    throw new CheckError(
      `The board on ${device.port} holds the model of ${source}, but with a different signature. ` +
        'Verify the bundle that was flashed.',
    );
  }
  const image = decodeImage(bundle.image, source);
  const wrong = [...stored.keys()].filter((at) => stored[at] !== bundle.image[at]);
  const placeOf = (at: number): string | undefined => {
    const [inModule, inTables] = [at - image.moduleOffset, at - image.tablesOffset];
    if (inModule >= 0 && inModule < image.module.length) return `byte ${inModule} of the module`;
    const table = bundle.tableEntries.find(
      ({ offset, bytes }) => inTables >= offset && inTables < offset + bytes,
    );
    if (!table) return undefined;
    const within = inTables - table.offset;
    return `${table.name}, row ${Math.floor(within / table.rowBytes)}, byte ${within % table.rowBytes}`;
  };
  // Prefer a byte of the module or a table, since any change also changes the header's CRC.
  const first = wrong.find(placeOf) ?? wrong.at(-1);
  if (first === undefined) {
    throw new CheckError(
      `The flash of the board on ${device.port} reads differently each time. Check its supply, then flash it again.`,
    );
  }
  return {
    bytes: wrong.length,
    place: placeOf(first) ?? `byte ${first} of the image`,
    board: stored[first],
    bundle: bundle.image[first],
  };
}
