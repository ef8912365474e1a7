import { spawn, type ChildProcess } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { packagePath } from '../../../../codegen/package-root.ts';
import { fileError } from '../../../support/files.ts';
import type { Reporter } from '../../../support/reporter.ts';
import type { PicoSetup } from './pico.ts';

export interface Launch {
  setup: PicoSetup;
  speed: number;
  /** Where the ports go if they have to be sockets. */
  socketPrefix: string;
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

/** Starts the process that emulates a Pico. Its messages are warnings. */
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
  child.on('message', (warning: string) => {
    if (warned.has(warning)) return;
    warned.add(warning);
    reporter.warn(warning);
  });
  child.send({ setup, speed, socketPrefix } satisfies Launch);
  return child;
}
