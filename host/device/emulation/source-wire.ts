// The host's end of an emulator's source port, into which a recording is replayed.

import { closeSync, constants, openSync, readSync, writeSync } from 'node:fs';
import type { Sink } from './sources/replay.ts';
import { connectSocket, isSocketPort } from '../connection/wire.ts';

/** Neither `write` nor `read` waits. */
export interface SourceWire {
  write: Sink;
  read: () => Uint8Array;
  close(): void;
}

const READ_BYTES = 256;

/**
 * Keeps a pseudo-terminal open. Otherwise QEMU would look for each new client only once a second.
 */
export function holdTerminal(path: string): SourceWire {
  const file = openSync(path, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);
  const count = (move: () => number): number => {
    try {
      return move();
    } catch {
      // The terminal is full or empty, or the emulator has ended and the replay is about to.
      return 0;
    }
  };
  return {
    write: (bytes) => count(() => writeSync(file, bytes)),
    read: () => {
      const bytes = Buffer.alloc(READ_BYTES);
      const length = count(() => readSync(file, bytes));
      return bytes.subarray(0, length);
    },
    close: () => closeSync(file),
  };
}

export async function openSourceWire(path: string): Promise<SourceWire> {
  if (!(await isSocketPort(path))) return holdTerminal(path);
  const socket = (await connectSocket(path)).pause();
  return {
    write: (bytes) => {
      if (socket.writableNeedDrain) return 0;
      socket.write(bytes);
      return bytes.length;
    },
    read: () => (socket.read() as Buffer | null) ?? Buffer.of(),
    close: () => void socket.destroy(),
  };
}
