import { findBoard, standInOf } from '../../../device/boards/board.ts';
import { startEmulator } from '../../../device/emulation/emulator.ts';
import { announceEmulator } from '../../../device/boards/running-emulators.ts';
import type { Settings } from '../../../device/boards/settings.ts';
import { readPublicKey } from '../../../device/bundles/keys.ts';
import { readReplay } from '../../library/sources.ts';
import { DeviceError } from '../../../support/errors.ts';
import type { DataOptions } from '../options.ts';
import { terminal } from '../terminal.ts';

interface EmulateOptions extends DataOptions {
  board: string;
  set?: Settings;
  key?: string;
  replay?: string;
  resample?: number;
  speed?: number;
  flashFile?: string;
}

export async function emulate(options: EmulateOptions): Promise<void> {
  const board = findBoard(options.board);
  const replay =
    options.replay === undefined ? undefined : await readReplay(options.replay, options, terminal);
  const emulator = await startEmulator(board, {
    settings: options.set,
    publicKey: options.key === undefined ? undefined : await readPublicKey(options.key),
    replay,
    replaySpeed: options.speed,
    flashFile: options.flashFile,
    reporter: terminal,
  });
  const stopped = new Promise((resolve) =>
    process.once('SIGINT', resolve).once('SIGTERM', resolve),
  );
  await announceEmulator(board, emulator.port);
  terminal.print(options.json ? JSON.stringify({ port: emulator.port }) : emulator.port);
  terminal.note(`${board.name} is running under emulation. Ctrl-C stops it.`);
  const standIn = standInOf(board);
  if (standIn) terminal.note(standIn.notice);
  const wasStopped = await Promise.race([
    stopped.then(() => true),
    emulator.exited.then(() => false),
  ]);
  await emulator.stop();
  if (!wasStopped)
    throw new DeviceError(
      `The emulator of ${board.name} ended by itself. Run \`eegforge doctor\`, then start it again.`,
    );
}
