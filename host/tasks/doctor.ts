import { findBoard, listBoards } from '../device/boards/board.ts';
import { checkTools, type Tool } from '../device/firmware/tools.ts';
import type { OptionsOf } from './options/tasks.ts';
import { runTask } from './steps/run-task.ts';

export interface DoctorResult {
  ok: boolean;
  tools: (Tool & { neededBy: string })[];
  /** Commands that install what is missing, on Debian or Ubuntu. */
  remedies: string[];
}

/** Names what is missing on this machine, and how to install it. */
export function doctor(given: OptionsOf<'doctor'> = {}): Promise<DoctorResult> {
  return runTask('doctor', given, async ({ board }) => {
    const boards = board === undefined ? listBoards() : [findBoard(board)];
    const byBoard = await Promise.all(
      boards.map(async (each) =>
        (await checkTools(each)).map((tool) => ({ ...tool, neededBy: each.name })),
      ),
    );
    const hasBinding = await import('@serialport/bindings-cpp').then(Boolean, () => false);
    const binding = {
      name: 'serial port binding',
      found: hasBinding,
      packages: [],
      neededBy: 'every board',
    };
    const tools: DoctorResult['tools'] = [binding, ...byBoard.flat()];

    const missing = tools.filter(({ found, optional }) => !found && !optional);
    const packages = [...new Set(missing.flatMap((tool) => tool.packages))];
    const remedies = [
      ...(packages.length > 0 ? [`sudo apt-get install ${packages.join(' ')}`] : []),
      ...(hasBinding ? [] : ['npm rebuild @serialport/bindings-cpp']),
    ];
    return { ok: missing.length === 0, tools, remedies };
  });
}
