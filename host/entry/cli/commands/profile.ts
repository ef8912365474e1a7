import { findBoard, listBoards } from '../../../device/boards/board.ts';
import { howEmulated, howRunAt } from '../../../device/boards/running-emulators.ts';
import { readBundle } from '../../../device/bundles/bundle.ts';
import type { Device } from '../../../device/connection/device.ts';
import { type CostBreakdown, measureCostBreakdown } from '../../../tasks/costs/breakdown.ts';
import { profileLines } from '../../../tasks/costs/summary.ts';
import { openTestSignals } from '../../../tasks/verification/test-signals.ts';
import { requireBoard } from '../../../tasks/verification/verify.ts';
import { datasetOptions } from '../inputs.ts';
import type { DataOptions, PortOptions } from '../options.ts';
import { withDevice, withEmulatedDevice } from '../sessions.ts';
import { terminal } from '../terminal.ts';

interface ProfileOptions extends DataOptions, PortOptions {
  board?: string;
  windows?: number;
  /** In MHz. */
  clock?: number;
}

export async function profile(
  source: string,
  path: string,
  options: ProfileOptions,
): Promise<void> {
  const bundle = await readBundle(source);
  const board = options.board === undefined ? undefined : findBoard(options.board);
  if (board) requireBoard(bundle, source, board.name);
  const reading = { ...datasetOptions(options), limit: options.windows, reporter: terminal };
  const testSignals = await openTestSignals(bundle.plan, path, reading);
  const ownClock = (board ?? listBoards().find(({ name }) => name === bundle.board))?.clockHz;
  const clockHz = options.clock === undefined ? ownClock : options.clock * 1e6;

  const measure = async (device: Device): Promise<CostBreakdown & { how?: string }> => {
    if (board) await device.flash(bundle.image, source);
    return {
      ...(await measureCostBreakdown(device, bundle, testSignals, {
        source,
        clockHz,
        reporter: terminal,
      })),
      how: board ? howEmulated(board) : await howRunAt(device.port),
    };
  };
  const result = await (board
    ? withEmulatedDevice(board, measure, options)
    : withDevice(options, measure));
  terminal.result(options, result, profileLines(result, result.how));
}
