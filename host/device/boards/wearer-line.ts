// The line on which a command tells an emulator's synthetic wearer what to do, since it can read no
// screen: a state in JSON on each line, over loopback. The wearer is left alone when the line ends.

import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { type WearerState, wearerStateSchema } from '../../data/synthetic/wearer.ts';

export type AskWearer = (state: WearerState | undefined) => void;

export interface WearerLine {
  ask(state: WearerState): void;
  close(): void;
}

const LOOPBACK = '127.0.0.1';

/** Listens until `ended`, and returns the TCP port. */
export async function listenForCues(ask: AskWearer, ended: Promise<void>): Promise<number> {
  const server = createServer((socket) => {
    socket.unref().once('close', () => ask(undefined));
    const lines = createInterface(socket).on('error', () => socket.destroy());
    lines.on('line', (line) => {
      try {
        ask(wearerStateSchema.parse(JSON.parse(line)));
      } catch {
        socket.destroy();
      }
    });
  });
  await once(server.listen(0, LOOPBACK).unref(), 'listening');
  void ended.then(() => server.close());
  return (server.address() as AddressInfo).port;
}

/** Without a port there is no synthetic wearer, and the line leads nowhere. */
export function openWearerLine(tcpPort: number | undefined): WearerLine {
  const socket = tcpPort === undefined ? undefined : connect(tcpPort, LOOPBACK).setNoDelay();
  // An emulator that has ended is reported by whoever uses its serial port.
  socket?.on('error', () => undefined).unref();
  return {
    ask: (state) => void socket?.write(`${JSON.stringify(state)}\n`),
    close: () => void socket?.end(),
  };
}
