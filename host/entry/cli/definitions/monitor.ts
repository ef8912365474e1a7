import { InvalidArgumentError, Option } from 'commander';
import { connectionOptions, wholeNumberFrom, windowsOption } from '../options.ts';
import type { Definition } from './definition.ts';

function tcpPort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535)
    throw new InvalidArgumentError('Give a port from 1 to 65535, or none for any that is free.');
  return Number(text);
}

export const MONITOR_COMMAND: Definition = {
  usage: 'monitor',
  summary: "show a board's live predictions and record them; JSON Lines when piped",
  options: [
    ...connectionOptions(),
    windowsOption('stop after this many'),
    new Option('--record <folder>', 'add a log of the predictions, markers and signal there'),
    new Option('--subject <name>', "the wearer's name in that log (default: the folder's)"),
    new Option('--web [port]', 'serve a dashboard to this computer only')
      .preset('0')
      .argParser(tcpPort),
    new Option('--csv', 'print the predictions as CSV').conflicts('json'),
    new Option('--marker-lines', 'take each line piped in as a marker, as --record does'),
    new Option(
      '--reconnect <seconds>',
      'how long to wait for a board that was lost (default: for ever)',
    ).argParser(wholeNumberFrom(0)),
  ],
  examples: [
    'monitor --port /dev/ttyACM0',
    'monitor --port /dev/ttyACM0 --record field-day --web',
    'monitor --port /dev/ttyACM0 --windows 30 --csv > minute.csv',
  ],
  load: async () => (await import('../commands/monitor.ts')).monitor,
};
