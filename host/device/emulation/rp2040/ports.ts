// The emulated Pico's ports: pseudo-terminals where Node can make them, or else local sockets.

import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createServer, type Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { ReadStream } from 'node:tty';
import { bytesMoved, SOCKET_GREETING, writeToSocket } from '../../connection/wire.ts';

export interface Port {
  path: string;
  /** The bytes received since the last call. While this is not called, the sender is held back. */
  read(): Buffer | null;
  /** Takes as many of the bytes as it can without waiting, and returns how many. */
  write(bytes: Uint8Array): number;
}

interface PtyBinding {
  open(columns: number, rows: number): { master: number; slave: number; pty: string };
}

/** `socketPath` is for the fallback. `onReadable` is called when there may be bytes to read. */
export async function openPort(socketPath: string, onReadable: () => void): Promise<Port> {
  if (process.platform !== 'win32' && !process.env.EEGFORGE_NO_PTY) {
    try {
      return openTerminal(onReadable);
    } catch {
      // The package is optional and has no binary for some systems, and some have no stty.
    }
  }
  return openSocket(socketPath, onReadable);
}

const watch = <T extends Readable>(stream: T, onReadable: () => void): T =>
  stream.on('readable', onReadable).on('error', () => undefined);

function openTerminal(onReadable: () => void): Port {
  // The package's own `open` reads from both ends, and would take the bytes meant for the host.
  const { requireBinary } = createRequire(import.meta.url)('@lydell/node-pty/requireBinary.js') as {
    requireBinary(file: string): PtyBinding;
  };
  // The slave stays open for good. Otherwise the master would hang up between clients.
  const { master, slave, pty } = requireBinary('pty.node').open(80, 24);
  // Node's raw mode still turns a line feed into two bytes.
  execFileSync('/bin/stty', ['raw', '-echo', '-iexten'], { stdio: [slave, 'ignore', 'ignore'] });
  const input = watch(new ReadStream(master), onReadable);
  return {
    path: pty,
    read: () => input.read() as Buffer | null,
    write: (bytes) => bytesMoved(() => writeSync(master, bytes)),
  };
}

async function openSocket(path: string, onReadable: () => void): Promise<Port> {
  let client: Socket | undefined;
  const server = createServer((socket) => {
    if (client?.writable) return void socket.destroy();
    client = watch(socket, onReadable);
    client.write(SOCKET_GREETING);
  });
  await once(server.listen(path), 'listening');
  return {
    path,
    read: () => (client?.read() as Buffer | null) ?? null,
    write: (bytes) => (client?.writable ? writeToSocket(client, bytes) : bytes.length),
  };
}
