import {
  type Board,
  findBoard,
  listBoards,
  settingsOffered,
} from '../../../device/boards/board.ts';
import { imageFormats } from '../../../device/firmware/images.ts';
import { describeRange } from '../../../device/boards/settings.ts';
import { grouped, table } from '../../../support/text/format.ts';
import type { CommonOptions } from '../options.ts';
import { terminal } from '../terminal.ts';

function facts(board: Board): object {
  const { name, description, core, clockHz, tried, triedDetail, slotBytes, ramBytes } = board;
  const offers = { images: imageFormats(board), settings: settingsOffered(board) };
  return { name, description, core, clockHz, tried, triedDetail, slotBytes, ramBytes, ...offers };
}

function detailLines(board: Board): string[] {
  const settings = Object.entries(settingsOffered(board)).flatMap(([name, offer]) => [
    `  ${name}=${offer.default}`,
    `      ${offer.about}; ${describeRange(offer)}`,
  ]);
  return [
    `${board.name}: ${board.description}`,
    `Tried: ${board.tried}. ${board.triedDetail ?? ''}`.trim(),
    `Images: ${imageFormats(board).join(', ')}`,
    'Settings, with their defaults, for --set:',
    ...settings,
  ];
}

function listLines(list: Board[]): string[] {
  const rows = list.map(({ name, core, slotBytes, ramBytes, tried }) => [
    name,
    core,
    grouped(slotBytes),
    grouped(ramBytes),
    tried,
  ]);
  return [
    ...table([['board', 'core', 'model bytes', 'RAM bytes', 'tried'], ...rows], ''),
    '',
    ...list.flatMap(({ name, triedDetail }) => (triedDetail ? [`${name}: ${triedDetail}`] : [])),
    "`eegforge boards NAME` lists a board's settings.",
  ];
}

export function boards(name: string | undefined, options: CommonOptions): void {
  if (name === undefined) {
    const list = listBoards();
    return terminal.result(options, list.map(facts), listLines(list));
  }
  const board = findBoard(name);
  terminal.result(options, facts(board), detailLines(board));
}
