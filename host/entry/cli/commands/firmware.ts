import { chmod, readdir, readFile } from 'node:fs/promises';
import { dirname, extname, join } from 'node:path';
import { type Board, findBoard, settingsOf } from '../../../device/boards/board.ts';
import { buildFirmware } from '../../../device/firmware/build.ts';
import type { Firmware } from '../../../device/firmware/firmware.ts';
import { firmwareImage, type ImageFormat, imageFormats } from '../../../device/firmware/images.ts';
import { chooseInstallMethod, install } from '../../../device/firmware/install.ts';
import type { Settings } from '../../../device/boards/settings.ts';
import { keyName, readPublicKey } from '../../../device/bundles/keys.ts';
import { InputError } from '../../../support/errors.ts';
import { writeFileAtomically } from '../../../support/files.ts';
import { grouped } from '../../../support/text/format.ts';
import { guardOutput } from '../inputs.ts';
import type { CommonOptions } from '../options.ts';
import { terminal } from '../terminal.ts';

interface FirmwareOptions extends CommonOptions {
  board: string;
  output?: string;
  format?: ImageFormat;
  set?: Settings;
  key?: string;
  install?: boolean;
  drive?: string;
}

function chooseFormat(board: Board, { format, output = '' }: FirmwareOptions): ImageFormat {
  const offered = imageFormats(board);
  const implied = /^\.(uf2|hex|bin|elf)$/.exec(extname(output).toLowerCase())?.[1];
  const wanted = format ?? implied ?? offered[0];
  const found = offered.find((candidate) => candidate === wanted);
  if (found) return found;
  throw new InputError(
    `${board.name} has no ${wanted} image. Choose one of: ${offered.join(', ')}.`,
  );
}

/** Those of the libraries in the firmware, which the build leaves beside it. */
async function licences({ path }: Firmware): Promise<string> {
  const names = (await readdir(dirname(path))).filter((name) => name.includes('LICENSE')).sort();
  const texts = names.map((name) => readFile(join(dirname(path), name), 'utf8'));
  return (await Promise.all(texts)).join('\n\n');
}

export async function firmware(options: FirmwareOptions): Promise<void> {
  const board = findBoard(options.board);
  const format = chooseFormat(board, options);
  const settings = settingsOf(board, options.set);
  const { output = `eegforge-${board.name}.${format}`, key, drive } = options;
  await guardOutput(output, key === undefined ? [] : [key]);
  const route =
    options.install || drive !== undefined ? await chooseInstallMethod(board, drive) : undefined;

  const publicKey = key === undefined ? undefined : await readPublicKey(key);
  const built = await buildFirmware(board, { settings, publicKey, reporter: terminal });
  const licence = `${output}.LICENSE.txt`;
  await writeFileAtomically(output, await firmwareImage(board, built, format));
  await writeFileAtomically(licence, await licences(built));
  if (board.emulator.kind === 'process') await chmod(output, 0o755);
  if (route) {
    terminal.progress(`Installing ${output}`);
    await install(board, built, route);
  }
  const installed = route && (route.by === 'drive' ? route.drive : 'OpenOCD');
  const { flashBytes } = built;
  terminal.result(
    options,
    {
      output,
      format,
      licence,
      board: board.name,
      tried: board.tried,
      settings,
      key: publicKey && keyName(publicKey),
      flashBytes,
      installed,
    },
    [
      `Wrote ${output}: firmware for ${board.name} (${board.tried})${flashBytes ? `, ${grouped(flashBytes)} bytes` : ''}`,
      ...(publicKey ? [`It accepts only bundles signed with the key ${keyName(publicKey)}.`] : []),
      `Ship ${licence} with it.`,
      ...(installed
        ? [
            `Installed it through ${installed}. \`eegforge ports${options.set?.baud ? ` --baud ${options.set.baud}` : ''}\` should now find the board.`,
          ]
        : []),
    ],
  );
}
