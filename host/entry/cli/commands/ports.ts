import { listPorts, type Port } from '../../../device/connection/ports.ts';
import { table } from '../../../support/text/format.ts';
import type { CommonOptions } from '../options.ts';
import { terminal } from '../terminal.ts';

function finding({ board, hasModel, problem }: Port): string {
  if (board) return `${board}, with ${hasModel ? 'a' : 'no'} model`;
  return problem ? 'none answers' : 'not asked';
}

export async function ports(options: CommonOptions & { baud?: number }): Promise<void> {
  const found = await listPorts(options.baud);
  const rows = found.map((port) => [port.path, finding(port), port.description]);
  terminal.result(
    options,
    found,
    found.length === 0
      ? ['There are no serial ports. Connect a board, or start one with `eegforge emulate`.']
      : [
          ...table([['port', 'board', 'device'], ...rows], ''),
          ...found.flatMap(({ problem }) => problem ?? []),
        ],
  );
}
