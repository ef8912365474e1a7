// Finds and writes to the USB drive of a board that is in its UF2 boot loader.

import { open, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DeviceError, InputError, messageOf, systemErrorCode } from '../../support/errors.ts';
import { readFileWithin } from '../../support/files.ts';
import { decodeText } from '../../support/text/decode.ts';
import type { Board } from '../boards/board.ts';

const INFO_FILE = 'INFO_UF2.TXT';
const MAX_INFO_BYTES = 2 ** 16;

/** The mount points of FAT file systems in the text of /proc/mounts, where a space is \\040. */
export function fatMounts(mounts: string): string[] {
  return mounts
    .split('\n')
    .map((line) => line.split(' '))
    .filter(([, , type]) => ['vfat', 'msdos', 'drvfs'].includes(type))
    .map(([, path]) =>
      path.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8))),
    );
}

async function mountedDrives(): Promise<string[]> {
  if (process.platform === 'win32')
    return [...'DEFGHIJKLMNOPQRSTUVWXYZ'].map((letter) => `${letter}:\\`);
  if (process.platform === 'darwin')
    return (await readdir('/Volumes')).map((name) => join('/Volumes', name));
  return fatMounts(await readFile('/proc/mounts', 'utf8').catch(() => ''));
}

async function boardIdOf(drive: string): Promise<string | undefined> {
  const info = await readFileWithin(join(drive, INFO_FILE), MAX_INFO_BYTES).catch(() => undefined);
  return info && (/^\s*Board-ID:(.*)$/im.exec(decodeText(info).text)?.[1].trim() ?? '');
}

/** Compares only the start of the Board-ID, since the rest names a variant and revision. */
function suits({ installation }: Board, id: string | undefined): boolean {
  const starts = installation?.uf2BoardIds ?? [];
  return starts.some((start) => id?.toLowerCase().startsWith(start.toLowerCase()));
}

export async function findDrive(board: Board): Promise<string | undefined> {
  const drives: string[] = [];
  for (const drive of await mountedDrives())
    if (suits(board, await boardIdOf(drive))) drives.push(drive);
  if (drives.length <= 1) return drives[0];
  throw new InputError(
    `Several drives suit ${board.name}: ${drives.join(', ')}. Choose one with --drive.`,
  );
}

export async function checkDrive(board: Board, drive: string): Promise<void> {
  const id = await boardIdOf(drive);
  if (id === undefined) {
    throw new DeviceError(
      `${drive} has no ${INFO_FILE}, so it is not a UF2 drive. Start the board's boot loader, and mount its drive.`,
    );
  }
  const starts = board.installation?.uf2BoardIds;
  if (!starts || suits(board, id)) return;
  throw new DeviceError(
    `${drive} is the drive of "${id}", and ${board.name} has the Board-ID ${starts.join(' or ')}. Choose another --drive or --board.`,
  );
}

/** Not an atomic write: the boot loader flashes blocks as they arrive, and cannot rename a file. */
export async function copyToDrive(drive: string, image: Uint8Array): Promise<void> {
  try {
    const file = await open(join(drive, 'eegforge.uf2'), 'w');
    try {
      await file.writeFile(image);
      // The board restarts at the last block, and its drive may be gone before this returns.
      await file.sync().catch((error: unknown) => {
        if (systemErrorCode(error) === 'ENOSPC') throw error;
      });
    } finally {
      await file.close().catch(() => undefined);
    }
  } catch (error) {
    throw new DeviceError(
      `Cannot copy the firmware to ${drive} (${messageOf(error)}). Start the boot loader again, and retry.`,
    );
  }
}
