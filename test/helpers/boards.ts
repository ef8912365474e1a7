import { findBoard } from '../../host/device/boards/board.ts';
import { buildPlan } from '../../host/device/bundles/build.ts';
import { rig } from './board/rig.ts';

/** Starts a board for one test, and flashes it with a plan. */
export async function flashed(
  boardName,
  plan,
  provenance,
  { flavour = 'accelerated', ...options } = {},
) {
  const board = findBoard(boardName);
  const { bundle } = await buildPlan(plan, provenance, board, flavour);
  const { device, emulator } = await rig(board, options);
  await device.flash(bundle.image, 'test.bundle');
  return { bundle, device, emulator };
}
