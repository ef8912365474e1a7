import { modelBytes, readBundle } from '../../../device/bundles/bundle.ts';
import type { Flashed } from '../../../device/connection/flash.ts';
import { grouped } from '../../../support/text/format.ts';
import type { PortOptions } from '../options.ts';
import { withDevice } from '../sessions.ts';
import { terminal } from '../terminal.ts';

interface FlashOptions extends PortOptions {
  force?: boolean;
  skipTest?: boolean;
}

export async function flash(path: string, options: FlashOptions): Promise<void> {
  const { force, skipTest } = options;
  const bundle = await readBundle(path);
  const imageBytes = bundle.image.length;
  const { port, ...flashed } = await withDevice(options, async (device) => ({
    port: device.port,
    ...(await device.flash(bundle.image, path, { force, skipTest })),
  }));
  const board = `${bundle.board} on ${port}`;
  terminal.result(
    options,
    { port, board: bundle.board, modelBytes: modelBytes(bundle), imageBytes, ...flashed },
    flashed.unchanged
      ? [`Unchanged: ${board} already runs ${path}, so nothing was sent. --force sends it anyway`]
      : [`Flashed ${path} to ${board}`, ...details(flashed, imageBytes)],
  );
}

function details({ sentBytes, checkedBy, tested }: Flashed, imageBytes: number): string[] {
  const keptBytes = imageBytes - sentBytes;
  const kept = keptBytes > 0 ? `; the board already held the other ${grouped(keptBytes)}` : '';
  const test = tested ? 'and the known-answer test' : 'but by no known-answer test';
  return [
    `  sent     ${grouped(sentBytes)} bytes${kept}`,
    checkedBy === 'hash'
      ? `  checked  by SHA-256, ${test}`
      : "  checked  by reading back; update the board's firmware for the known-answer test",
  ];
}
