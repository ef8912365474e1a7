import { Option } from 'commander';
import { baudOption, dataOptions, positiveNumber, traceOption, windowsOption } from '../options.ts';
import type { Definition } from './definition.ts';

export const PROFILE_COMMAND: Definition = {
  usage: 'profile <bundle> <path>',
  summary: 'measure what each stage and kernel costs on a board, and the RAM',
  options: [
    new Option('--board <name>', 'profile on an emulator of this board').conflicts('port'),
    new Option('--port <path>', 'serial port of a board that holds the bundle'),
    baudOption(),
    traceOption(),
    windowsOption('stream this many, shared among the recordings').default(16),
    new Option('--clock <MHz>', "for the share of the core (default: the board's)").argParser(
      positiveNumber,
    ),
    ...dataOptions(),
  ],
  examples: [
    'profile mood.bundle data --board mps2-an386 --clock 64',
    'profile mood.bundle S01.csv --rate 128 --port /dev/ttyACM0 --json',
  ],
  load: async () => (await import('../commands/profile.ts')).profile,
};
