import { findBoard, listBoards } from '../../../device/boards/board.ts';
import { checkTools, type Tool } from '../../../device/firmware/tools.ts';
import { table } from '../../../support/text/format.ts';
import type { CommonOptions } from '../options.ts';
import { terminal } from '../terminal.ts';

async function serialBindingLoads(): Promise<boolean> {
  return import('@serialport/bindings-cpp').then(
    () => true,
    () => false,
  );
}

function stateOf({ found, version, optional }: Tool): string {
  if (found) return version ?? 'found';
  return optional ? 'absent; needed only for firmware with --set or --key' : 'MISSING';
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
  };
  const tools: (Tool & { neededBy: string })[] = [binding, ...byBoard.flat()];

  const missing = tools.filter(({ found, optional }) => !found && !optional);
  const packages = [...new Set(missing.flatMap((tool) => tool.packages))];
  const remedies = [
    ...(packages.length > 0 ? [`sudo apt-get install ${packages.join(' ')}`] : []),
    ...(binding.found ? [] : ['npm rebuild @serialport/bindings-cpp']),
  ];
  const ok = missing.length === 0;
  terminal.result(options, { ok, tools, remedies }, [
    ...table(
      [
        ['tool', 'needed by', 'state'],
        ...tools.map((tool) => [tool.name, tool.neededBy, stateOf(tool)]),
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
