import { modelBytes } from '../device/bundles/bundle.ts';
import type { Flashed } from '../device/connection/flash.ts';
import type { Bundle } from './options/handles.ts';
import type { OptionsOf } from './options/tasks.ts';
import { bundleFrom } from './steps/artifacts.ts';
import { openPort, using } from './steps/board.ts';
import { runTask } from './steps/run-task.ts';

export interface FlashResult extends Flashed {
  port: string;
  board: string;
  modelBytes: number;
  imageBytes: number;
}

/** Stores a bundle on a board. Until the board has checked and tested it, the earlier model stays. */
export function flash(from: string | Bundle, given: OptionsOf<'flash'> = {}): Promise<FlashResult> {
  return runTask('flash', given, async ({ force, skipTest, ...port }) => {
    const { bundle, source } = await bundleFrom(from);
    return using(openPort(port), async ({ device }) => ({
      port: device.port,
      board: bundle.board,
      modelBytes: modelBytes(bundle),
      imageBytes: bundle.image.length,
      ...(await device.flash(bundle.image, source, { force, skipTest })),
    }));
  });
}
