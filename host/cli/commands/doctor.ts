import { findBoard, listBoards } from '../../boards/board.ts';
import { checkTools } from '../../boards/tools.ts';
import { table } from '../../text/format.ts';
import type { CommonOptions } from '../options.ts';
import { terminal } from '../terminal.ts';

async function serialBindingLoads(): Promise<boolean> {
  return import('@serialport/bindings-cpp').then(
    () => true,
    () => false,
  );
}

export async function doctor(options: CommonOptions & { board?: string }): Promise<void> {
  const boards = options.board === undefined ? listBoards() : [findBoard(options.board)];
  const byBoard = await Promise.all(
    boards.map(async (board) =>
      (await checkTools(board)).map((tool) => ({ ...tool, neededBy: board.name })),
    ),
  );
  const binding = {
    name: 'serial port binding',
    found: await serialBindingLoads(),
    packages: [],
    neededBy: 'every board',
    version: undefined,
  };
  const tools = [binding, ...byBoard.flat()];

  const packages = [...new Set(tools.flatMap((tool) => (tool.found ? [] : tool.packages)))];
  const remedies = [
    ...(packages.length > 0 ? [`sudo apt-get install ${packages.join(' ')}`] : []),
    ...(binding.found ? [] : ['npm rebuild @serialport/bindings-cpp']),
  ];
  const ok = tools.every(({ found }) => found);
  terminal.result(options, { ok, tools, remedies }, [
    ...table(
      [
        ['tool', 'needed by', 'state'],
        ...tools.map((tool) => [
          tool.name,
          tool.neededBy,
          tool.found ? (tool.version ?? 'found') : 'MISSING',
        ]),
      ],
      '',
    ),
    '',
    ...(ok
      ? ['Nothing is missing.']
      : ['On Debian or Ubuntu, run:', ...remedies.map((remedy) => `  ${remedy}`)]),
  ]);
  if (!ok) process.exitCode = 3;
}
