// A wrong bit in a table row that no window comes near changes no output. So the stored image is
// checked too, and a difference is named by its table, row and byte.

import type { Bundle } from '../../device/bundles/bundle.ts';
import { decodeImage } from '../../device/bundles/image.ts';
import { differsOnlyInSigner } from '../../device/bundles/signature.ts';
import type { Device } from '../../device/connection/device.ts';
import { crc32 } from '../../support/crc32.ts';
import { CheckError } from '../../support/errors.ts';

export interface StorageFault {
  /** How many bytes differ. */
  bytes: number;
  /** Of the first. */
  place: string;
  board: number;
  bundle: number;
}

export async function checkStoredImage(
  device: Device,
  bundle: Bundle,
  source: string,
): Promise<StorageFault | undefined> {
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
      `The board on ${device.port} holds the model of ${source}, but the two are not signed alike. ` +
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
  // The header's checksum follows from any other change, so it is named last.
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
