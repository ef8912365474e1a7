// Commands for boards.

import { Option } from 'commander';
import {
  baudOption,
  boardOption,
  dataOptions,
  connectionOptions,
  windowsOption,
} from '../options.ts';
import type { Definition } from './definition.ts';

export const BOARD_COMMANDS: Definition[] = [
  {
    usage: 'flash <bundle>',
    summary: 'store a bundle on a board, and read it back',
    options: [...connectionOptions()],
    examples: ['flash mood.bundle --port /dev/ttyACM0'],
    load: async () => (await import('../commands/flash.ts')).flash,
  },
  {
    usage: 'verify <bundle> <path>',
    summary: 'prove that a board equals the integer reference in every bit',
    options: [
      new Option('--board <name>', "start this board's emulator and flash it first").conflicts(
        'port',
      ),
      new Option('--port <path>', 'serial port of a board that holds the bundle'),
      baudOption(),
      windowsOption('stop after this many, shared among the recordings (default: all)'),
      ...dataOptions(),
    ],
    examples: [
      'verify mood.bundle data --board mps2-an386 --windows 100',
      'verify mood.bundle S01.csv --rate 128 --port /dev/ttyACM0',
    ],
    load: async () => (await import('../commands/verify.ts')).verify,
  },
  {
    usage: 'boards',
    summary: 'list the boards',
    options: [],
    examples: ['boards --json'],
    load: async () => (await import('../commands/boards.ts')).boards,
  },
  {
    usage: 'ports',
    summary: 'list the serial ports, and say which lead to a board',
    options: [baudOption()],
    examples: ['ports'],
    load: async () => (await import('../commands/ports.ts')).ports,
  },
  {
    usage: 'doctor',
    summary: 'name what is missing on this machine, and how to install it',
    options: [new Option('--board <name>', 'check only what this board needs')],
    examples: ['doctor'],
    load: async () => (await import('../commands/doctor.ts')).doctor,
  },
];
