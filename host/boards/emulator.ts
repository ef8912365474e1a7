import { spawn, type ChildProcess } from 'node:child_process';
import { closeSync, constants, openSync, writeSync } from 'node:fs';
import { Replay } from '../device/replay.ts';
import type { Signal } from '../recordings/recording.ts';
import { DeviceError, messageOf } from '../support/errors.ts';
import { silentReporter, type Reporter } from '../support/reporter.ts';
import type { Board } from './board.ts';
import { buildFirmware, type Firmware } from './firmware.ts';
import { prepareFlashFile } from './flash-file.ts';
import { qemuCommandLine } from './qemu.ts';
import { tether } from './tether.ts';
import { checkEmulator, checkTools, requireTools } from './tools.ts';

export interface EmulatorOptions {
  reporter?: Reporter;
  /** Built, or taken from the cache, if not given. */
  firmware?: Firmware;
  /** Played to the board's second wire as its sample source, round and round. */
  replay?: Signal;
  /** 1 is real time. */
  replaySpeed?: number;
  /** The scale that the replay declares and uses. */
  replayMicrovoltsPerCount?: number;
  /** The board's flash, made if need be. It outlives the emulator, and changes show at once. */
  flashFile?: string;
}

export interface Emulator {
  port: string;
  /** The wire on which the board listens for a sample source. */
  sourcePort: string;
  pid: number;
  /** Resolves however the emulator ends. A crash is told to the reporter. */
  exited: Promise<void>;
  stop(): Promise<void>;
}

const START_TIMEOUT_MS = 30_000;
const MAX_LOG_CHARACTERS = 8192;

export async function startEmulator(
  board: Board,
  options: EmulatorOptions = {},
): Promise<Emulator> {
  const { reporter = silentReporter } = options;
  const { replaySpeed: speed, replayMicrovoltsPerCount: microvoltsPerCount } = options;
  const replay = options.replay && new Replay(options.replay, { speed, microvoltsPerCount });
  requireTools(board, await (options.firmware ? checkEmulator(board) : checkTools(board)));
  if (options.flashFile !== undefined) await prepareFlashFile(board, options.flashFile);
  const firmware = options.firmware ?? (await buildFirmware(board, { reporter }));

  reporter.progress(`Starting ${board.name}`);
  const [command, ...args] = commandLine(board, firmware.path, options.flashFile);
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'pipe'] });
  tether(child);
  let log = '';
  const record = (text: unknown): void => void (log = (log + text).slice(0, MAX_LOG_CHARACTERS));
  child.stderr.on('data', record);
  child.on('error', (error) => record(error.message));
  const exited = new Promise<void>((resolve) => child.once('close', () => resolve()));
  const stop = (): Promise<void> => {
    child.kill('SIGKILL');
    return exited;
  };

  try {
    const [port, sourcePort] = await announcedPorts(child);
    // QEMU looks for a client only once a second. With these held open it never has to again.
    const [host, source] = [port, sourcePort].map((path) =>
      openSync(path, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK),
    );
    const stopReplay = replay?.start((bytes) => writeWithoutWaiting(source, bytes));
    child.once('close', (status, signal) => {
      stopReplay?.();
      [host, source].forEach((file) => closeSync(file));
      const crashed = signal ? !/KILL|INT|TERM|HUP/.test(signal) : status !== 0;
      if (crashed) reporter.warn(`${board.name} crashed (${signal ?? status}). ${log}`.trim());
    });
    return { port, sourcePort, pid: child.pid as number, exited, stop };
  } catch (error) {
    await stop();
    throw new DeviceError(`Cannot start ${board.name}: ${log.trim() || messageOf(error)}`);
  }
}

function commandLine({ name, emulator }: Board, firmware: string, flashFile?: string): string[] {
  if (emulator.kind === 'process') return flashFile ? [firmware, flashFile] : [firmware];
  if (emulator.kind === 'qemu') return qemuCommandLine(emulator, firmware, flashFile);
  throw new DeviceError(`The board ${name} has no emulator. Connect one, and give its --port.`);
}

/** Both kinds of emulator print a line such as "/dev/pts/3 (label host)" for each wire. */
function announcedPorts(child: ChildProcess): Promise<string[]> {
  let timer: NodeJS.Timeout;
  return new Promise<string[]>((resolve, reject) => {
    let printed = '';
    child.stdout?.on('data', (text) => {
      printed = (printed + text).slice(0, MAX_LOG_CHARACTERS);
      const host = /(\S+) \(label host/.exec(printed);
      const source = /(\S+) \(label source/.exec(printed);
      if (host && source) resolve([host[1], source[1]]);
    });
    child.once('close', () => reject(new Error('its emulator ended at once.')));
    timer = setTimeout(() => reject(new Error('its emulator opened no port.')), START_TIMEOUT_MS);
  }).finally(() => clearTimeout(timer));
}

function writeWithoutWaiting(file: number, bytes: Uint8Array): number {
  try {
    return writeSync(file, bytes);
  } catch {
    // The terminal is full, or the emulator has ended and the replay is about to be stopped.
    return 0;
  }
}
