// Ports and emulators that close again, whatever happens meanwhile.

import type { Board } from '../boards/board.ts';
import { startEmulator } from '../boards/emulator.ts';
import { connect, type Device } from '../device/device.ts';
import type { PortOptions } from './options.ts';
import { terminal } from './terminal.ts';

export async function withDevice<Result>(
  { port, baud }: PortOptions,
  use: (device: Device) => Promise<Result>,
): Promise<Result> {
  const device = await connect(port, { baudRate: baud, reporter: terminal });
  try {
    return await use(device);
  } finally {
    await device.close();
  }
}

export async function withEmulatedDevice<Result>(
  board: Board,
  use: (device: Device) => Promise<Result>,
): Promise<Result> {
  const emulator = await startEmulator(board, { reporter: terminal });
  try {
    return await withDevice({ port: emulator.port }, use);
  } finally {
    await emulator.stop();
  }
}
