import { listPorts, type Port } from '../device/connection/ports.ts';
import type { OptionsOf } from './options/tasks.ts';
import { runTask } from './steps/run-task.ts';

/** Lists the serial ports, and says which lead to a board. */
export function ports(given: OptionsOf<'ports'> = {}): Promise<Port[]> {
  return runTask('ports', given, ({ baud }) => listPorts(baud));
}
