// Starts the process that emulates a Pico, and talks to it.

import { spawn, type ChildProcess } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { packagePath } from '../../../../codegen/package-root.ts';
import { fileError } from '../../../support/files.ts';
import type { Reporter } from '../../../support/reporter.ts';
import type { PicoSetup, Usage } from './pico.ts';

export interface Launch {
  setup: PicoSetup;
  speed: number;
  /** Where the ports go if they have to be sockets. */
  socketPrefix: string;
}

interface Message {
  warning?: string;
  usage?: Usage;
}

/** A socket's path is limited to about 100 bytes, and a longer one is silently truncated. */
const MAX_PARENT_BYTES = 75;

/** Makes a folder that only this user can enter, so that nobody else can reach the sockets. */
function makePrivateFolder(): string {
  const fits = process.platform === 'win32' || Buffer.byteLength(tmpdir()) <= MAX_PARENT_BYTES;
  const parent = fits ? tmpdir() : '/tmp';
  try {
    return mkdtempSync(join(parent, 'eegforge-'));
  } catch (error) {
    throw fileError('write', parent, error);
  }
}

export function launchPico(setup: PicoSetup, speed: number, reporter: Reporter): ChildProcess {
  const folder = makePrivateFolder();
  const socketPrefix =
    process.platform === 'win32' ? `\\\\.\\pipe\\${basename(folder)}-` : `${folder}/`;
  const child = spawn(process.execPath, [packagePath('dist', 'rp2040.js')], {
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    serialization: 'advanced',
  });
  const tidy = (): void => rmSync(folder, { recursive: true, force: true });
  process.once('exit', tidy);
  child.once('close', () => {
    process.off('exit', tidy);
    tidy();
  });
  const warned = new Set<string>();
  child.on('message', ({ warning }: Message) => {
    if (warning === undefined || warned.has(warning)) return;
    warned.add(warning);
    reporter.warn(warning);
  });
  child.send({ setup, speed, socketPrefix } satisfies Launch);
  return child;
}

export function askUsage(child: ChildProcess): Promise<Usage> {
  return new Promise((resolve, reject) => {
    const hear = ({ usage }: Message): void => {
      if (!usage) return;
      child.off('message', hear).off('close', fail);
      resolve(usage);
    };
    const fail = (): void => reject(new Error('The emulator has ended.'));
    child.on('message', hear).once('close', fail);
    child.send('usage', (error) => error && fail());
  });
}
