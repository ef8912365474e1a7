import { listBoards } from '../../boards/board.ts';
import { grouped, table } from '../../text/format.ts';
import type { CommonOptions } from '../options.ts';
import { terminal } from '../terminal.ts';

export function boards(options: CommonOptions): void {
  const list = listBoards().map(
    ({ name, description, core, clockHz, tried, slotBytes, ramBytes }) => ({
      name,
      description,
      core,
      clockHz,
      tried,
      slotBytes,
      ramBytes,
    }),
  );
  const rows = list.map((board) => [
    board.name,
    board.core,
    grouped(board.slotBytes),
    grouped(board.ramBytes),
    board.tried,
  ]);
  terminal.result(
    options,
    list,
    table([['board', 'core', 'model bytes', 'RAM bytes', 'tried'], ...rows], ''),
  );
}
