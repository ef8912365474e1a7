// Ports and emulators that close again, whatever happens meanwhile.

import { type Board, standInOf } from '../../device/boards/board.ts';
import { startEmulator } from '../../device/emulation/emulator.ts';
import { connect, type ConnectOptions, type Device } from '../../device/connection/device.ts';
import { onlyBoardPort } from '../../device/connection/ports.ts';
import type { PortOptions } from './options.ts';
import { terminal } from './terminal.ts';

/** The port that was named, or else that of the only board. */
export async function resolvePort({ port, baud }: PortOptions): Promise<string> {
  if (port !== undefined) return port;
  const found = await onlyBoardPort(baud);
  terminal.note(`Using the board on ${found}.`);
  return found;
}

export function connectOptions({ baud, trace }: PortOptions): ConnectOptions {
  const show = (line: string): void => terminal.note(line);
  return { baudRate: baud, reporter: terminal, ...(trace && { trace: show }) };
}

export async function withDevice<Result>(
  options: PortOptions,
  use: (device: Device) => Promise<Result>,
): Promise<Result> {
  const device = await connect(await resolvePort(options), connectOptions(options));
  try {
    return await use(device);
  } finally {
    await device.close();
  }
}

export async function withEmulatedDevice<Result>(
  board: Board,
  use: (device: Device) => Promise<Result>,
  { trace }: Pick<PortOptions, 'trace'> = {},
): Promise<Result> {
  const standIn = standInOf(board);
  if (standIn) terminal.note(standIn.notice);
  const emulator = await startEmulator(board, { reporter: terminal });
  try {
    return await withDevice({ port: emulator.port, trace }, use);
  } finally {
    await emulator.stop();
  }
}
