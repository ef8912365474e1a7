import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { packagePath } from '../../codegen/package-root.ts';
import { InputError, messageOf } from '../support/errors.ts';
import { qemuDescription } from './qemu.ts';
import {
  offeredSettings,
  resolveSettings,
  type OfferedSettings,
  type Settings,
} from './settings.ts';
import { sourceSettings } from './source-settings.ts';

const count = z.int().positive();
const words = z.array(z.string());

/** docs/boards.md explains each field. */
const description = z.strictObject({
  version: z.literal(1),
  name: z.string().regex(/^[a-z0-9][a-z0-9-]{0,30}$/),
  description: z.string(),
  core: z.string(),
  clockHz: count.optional(),
  tried: z.enum(['run on the host', 'run under emulation', 'builds only']),
  slotBytes: count,
  profileBytes: count,
  ramBytes: count,
  stackBytes: count,
  watchdogMs: count,
  spi: z.boolean().optional(),
  settings: offeredSettings.optional(),
  installation: z
    .strictObject({
      formats: z.array(z.enum(['uf2', 'hex', 'bin'])).min(1),
      bootChecksum: z.literal('rp2040').optional(),
      uf2Family: z
        .string()
        .regex(/^0x[0-9a-f]{8}$/i)
        .optional(),
      uf2BoardIds: words.optional(),
      openocd: words.optional(),
    })
    .optional(),
  compiler: z.strictObject({
    command: z.string(),
    packages: words,
    libraryPackages: words,
    flags: words,
    linkFlags: words,
    linkerScript: z.string().optional(),
    sizeCommand: z.string().optional(),
  }),
  emulator: z.discriminatedUnion('kind', [
    z.strictObject({ kind: z.literal('process') }),
    qemuDescription,
    z.strictObject({ kind: z.literal('rp2040js') }),
    z.strictObject({ kind: z.literal('none') }),
  ]),
  footprint: z.strictObject({
    staticBytes: count,
    arenaBaseBytes: count,
    arenaPerCodeByte: count,
    arenaPerFunction: count,
    stackLoadBytes: count,
    stackBaseBytes: count,
    stackPerCall: count,
    stackPerLoop: count,
    stackPerOperation: count.optional(),
  }),
});

export type Board = z.infer<typeof description> & {
  /** Holds the description, the C sources and the linker script. */
  folder: string;
};

function readBoard(folder: string): Board {
  const path = join(folder, 'board.json');
  try {
    return { ...description.parse(JSON.parse(readFileSync(path, 'utf8'))), folder };
  } catch (error) {
    const cause = error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error);
    throw new InputError(`${path} does not describe a board (see docs/boards.md): ${cause}`);
  }
}

export function listBoards(): Board[] {
  return readdirSync(packagePath('boards'))
    .sort()
    .map((name) => packagePath('boards', name))
    .filter((folder) => existsSync(join(folder, 'board.json')))
    .map(readBoard);
}

export function settingsOffered(board: Board): OfferedSettings {
  return { ...sourceSettings(board.spi ?? false), ...board.settings };
}

/** The board's defaults, but for what is chosen. */
export function settingsOf(board: Board, chosen: Settings = {}): Settings {
  return resolveSettings(board.name, settingsOffered(board), chosen);
}

export function findBoard(name: string): Board {
  const boards = listBoards();
  const board = boards.find((candidate) => candidate.name === name);
  if (board) return board;
  const names = boards.map((candidate) => candidate.name).join(', ');
  throw new InputError(`There is no board "${name}". Choose one of: ${names}.`);
}
