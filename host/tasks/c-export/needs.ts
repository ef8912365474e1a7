// The memory and stack that an exported library needs. It may be compiled for any core, so these
// are the largest over the known 32-bit boards, and over the 64-bit ones.

import { validateModule } from '../../../codegen/wasm/validate.ts';
import { type Board, listBoards } from '../../device/boards/board.ts';
import { checkFit } from '../../device/boards/fit.ts';
import type { ImageContents } from '../../device/bundles/image.ts';

export interface Needs {
  memoryBytes: number;
  stackBytes: number;
}

export type NeedsByCore = Record<'bits32' | 'bits64', Needs>;

/** Room for the library to align the memory that it is given. */
const ALIGNMENT_BYTES = 8;

/** Lifts a board's size limits, since the user's linker decides whether an export fits. */
export function withoutLimits(board: Board): Board {
  const plenty = 2 ** 30;
  return { ...board, slotBytes: plenty, stackBytes: plenty, ramBytes: 2 * plenty };
}

export function libraryNeeds(
  { module, memoryBytes }: ImageContents,
  resamplerBytes: number,
): NeedsByCore {
  const need = { imageBytes: 0, memoryBytes, ...validateModule(module) };
  const largest = (boards: Board[]): Needs => {
    const fits = boards.map((board) => {
      const { ramBytes, stackBytes } = checkFit(withoutLimits(board), need);
      return { stackBytes, arenaBytes: ramBytes - stackBytes - board.footprint.staticBytes };
    });
    return {
      memoryBytes:
        Math.max(...fits.map((fit) => fit.arenaBytes)) + resamplerBytes + ALIGNMENT_BYTES,
      stackBytes: Math.max(...fits.map((fit) => fit.stackBytes)),
    };
  };
  const boards = listBoards();
  const chips = boards.filter(({ emulator }) => emulator.kind !== 'process');
  return {
    bits64: largest(boards.filter((board) => !chips.includes(board))),
    bits32: largest(chips),
  };
}
