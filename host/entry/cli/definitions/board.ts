// Commands for boards.

import { Option } from 'commander';
import { baudOption, boardOption, connectionOptions, settingOption } from '../options.ts';
import type { Definition } from './definition.ts';

export const BOARD_COMMANDS: Definition[] = [
  {
    usage: 'firmware',
    summary: "write a board's firmware image, and install it",
    options: [
      boardOption().makeOptionMandatory(),
      new Option('-o, --output <file>', 'the image to write (default: eegforge-BOARD.FORMAT)'),
      new Option(
        '--format <kind>',
        "(default: the output's extension, or the board's usual one)",
      ).choices(['uf2', 'hex', 'bin', 'elf']),
      settingOption(),
      new Option('--key <file>', 'accept only bundles that this public key proves'),
      new Option('--install', 'copy it to a UF2 drive, or else call OpenOCD'),
      new Option('--drive <folder>', 'install through this UF2 drive'),
    ],
    examples: [
      'firmware --board pico --install',
      'firmware --board nrf52840 --set baud=921600 -o board.hex',
    ],
    load: async () => (await import('../commands/firmware.ts')).firmware,
  },
  {
    usage: 'flash <bundle>',
    summary: 'store a bundle on a board, which checks and tests it first',
    options: [
      ...connectionOptions(),
      new Option('--force', 'send every byte, even if the board holds them already'),
      new Option(
        '--skip-test',
        'leave out the known-answer test, so that verify can find why it fails',
      ),
    ],
    examples: ['flash mood.bundle --port /dev/ttyACM0'],
    load: async () => (await import('../commands/flash.ts')).flash,
  },
  {
    usage: 'boards [name]',
    summary: "list the boards, or one board's settings",
    options: [],
    examples: ['boards', 'boards pico'],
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
