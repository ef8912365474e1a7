// The host's end of an emulator's source port, into which a recording is replayed.

import { closeSync, constants, openSync, readSync, writeSync } from 'node:fs';
import type { Sink } from './replay.ts';
import { bytesMoved, connectSocket, isSocketPort, writeToSocket } from '../../connection/wire.ts';

/** Neither `write` nor `read` waits. */
interface SourceWire {
  write: Sink;
  read: () => Uint8Array;
  close(): void;
}

const READ_BYTES = 256;

/** Keeps a pseudo-terminal open, since QEMU looks for a new client only once a second. */
export function holdTerminal(path: string): SourceWire {
  const file = openSync(path, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);
  return {
    write: (bytes) => bytesMoved(() => writeSync(file, bytes)),
    read: () => {
      const bytes = Buffer.alloc(READ_BYTES);
      const length = bytesMoved(() => readSync(file, bytes));
      return bytes.subarray(0, length);
    },
    close: () => closeSync(file),
  };
}

export async function openSourceWire(path: string): Promise<SourceWire> {
  if (!(await isSocketPort(path))) return holdTerminal(path);
  const socket = (await connectSocket(path)).pause();
  return {
    write: (bytes) => writeToSocket(socket, bytes),
    read: () => (socket.read() as Buffer | null) ?? Buffer.of(),
    close: () => void socket.destroy(),
  };
}
