import { modelBytes, readBundle } from '../../bundles/bundle.ts';
import { grouped } from '../../text/format.ts';
import type { PortOptions } from '../options.ts';
import { withDevice } from '../sessions.ts';
import { terminal } from '../terminal.ts';

export async function flash(path: string, options: PortOptions): Promise<void> {
  const bundle = await readBundle(path);
  const port = await withDevice(options, async (device) => {
    await device.flash(bundle.image, path);
    return device.port;
  });
  terminal.result(
    options,
    { port, board: bundle.board, modelBytes: modelBytes(bundle), imageBytes: bundle.image.length },
    [
      `Flashed ${path} to ${bundle.board} on ${port}, and read its ${grouped(bundle.image.length)} bytes back`,
    ],
  );
}
