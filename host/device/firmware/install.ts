// Installs the firmware on a board, by UF2 drive or debug probe. Models then go over the serial
// port.

import { join } from 'node:path';
import { open, readdir, readFile, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { DeviceError, InputError, messageOf, systemErrorCode } from '../../support/errors.ts';
import type { Board } from '../boards/board.ts';
import type { Firmware } from './prebuilt.ts';
import { firmwareImage, imageFormats } from './images.ts';
import { run } from '../../support/run-program.ts';
import { readFileWithin } from '../../support/files.ts';
import { decodeText } from '../../support/text/decode.ts';

type InstallMethod = { by: 'drive'; drive: string } | { by: 'openocd'; args: string[] };

const INFO_FILE = 'INFO_UF2.TXT';
const MAX_INFO_BYTES = 2 ** 16;
const BOOT_LOADER_ADVICE =
  'start its UF2 boot loader (on a Pico, plug it in with BOOTSEL held) and mount the drive, or name that with --drive';
const OPENOCD_MISSING =
  'For a debug probe, OpenOCD is not installed. On Debian or Ubuntu, run: sudo apt-get install openocd';
const OPENOCD_FAILED =
  "OpenOCD failed. Check the debug probe, the board's power, and that its debug port is not locked.";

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

async function findDrive(board: Board): Promise<string | undefined> {
  const drives: string[] = [];
  for (const drive of await mountedDrives())
    if (suits(board, await boardIdOf(drive))) drives.push(drive);
  if (drives.length <= 1) return drives[0];
  throw new InputError(
    `Several drives suit ${board.name}: ${drives.join(', ')}. Choose one with --drive.`,
  );
}

async function checkDrive(board: Board, drive: string): Promise<void> {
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
async function copyToDrive(drive: string, image: Uint8Array): Promise<void> {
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

/** A UF2 drive if there is one, and else the debug probe. */
export async function chooseInstallMethod(
  board: Board,
  namedDrive?: string,
): Promise<InstallMethod> {
  const takesUf2 = imageFormats(board).includes('uf2');
  const args = board.installation?.openocd;
  if (!takesUf2 && (namedDrive !== undefined || !args)) {
    throw new InputError(
      `${board.name} has no UF2 boot loader${args ? '' : ' or debug probe'} to install through. ` +
        `Leave out ${args ? '--drive' : '--install; `eegforge emulate` starts it'}.`,
    );
  }
  if (namedDrive !== undefined) await checkDrive(board, namedDrive);
  const drive = namedDrive ?? (takesUf2 ? await findDrive(board) : undefined);
  if (drive !== undefined) return { by: 'drive', drive };
  if (args) return { by: 'openocd', args };
  throw new DeviceError(`No drive of ${board.name} is mounted: ${BOOT_LOADER_ADVICE}.`);
}

async function runOpenOcd(board: Board, args: string[], hex: Uint8Array): Promise<void> {
  // OpenOCD's commands are Tcl, so use a fixed file name instead of quoting a user's path.
  const folder = await mkdtemp(join(tmpdir(), 'eegforge-'));
  try {
    await writeFile(join(folder, 'firmware.hex'), hex);
    const program = ['-c', 'program firmware.hex verify reset exit'];
    await run('openocd', ['-s', board.folder, ...args, ...program], '', folder);
  } catch (error) {
    const missing = error instanceof Error && systemErrorCode(error.cause) === 'ENOENT';
    const lines = [`Cannot install on ${board.name}.`];
    if (imageFormats(board).includes('uf2'))
      lines.push(`No drive of it is mounted: ${BOOT_LOADER_ADVICE}.`);
    const complaints = messageOf(error).match(/^Error: .*/gm) ?? [messageOf(error)];
    lines.push(...(missing ? [OPENOCD_MISSING] : [OPENOCD_FAILED, ...complaints]));
    throw new DeviceError(lines.join('\n  '));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

export async function install(
  board: Board,
  firmware: Firmware,
  method: InstallMethod,
): Promise<void> {
  if (method.by === 'drive')
    await copyToDrive(method.drive, await firmwareImage(board, firmware, 'uf2'));
  else await runOpenOcd(board, method.args, await firmwareImage(board, firmware, 'hex'));
}
