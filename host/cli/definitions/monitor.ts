import { baudOption, portOption, windowsOption } from '../options.ts';
import type { Definition } from './definition.ts';

export const MONITOR_COMMAND: Definition = {
  usage: 'monitor',
  summary: "print a board's live predictions; JSON Lines when piped",
  options: [
    portOption().makeOptionMandatory(),
    baudOption(),
    windowsOption('stop after this many'),
  ],
  examples: [
    'monitor --port /dev/ttyACM0',
    'monitor --port /dev/ttyACM0 --windows 30 > minute.jsonl',
  ],
  load: async () => (await import('../commands/monitor.ts')).monitor,
};
