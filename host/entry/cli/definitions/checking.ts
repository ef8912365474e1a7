// Commands that check a bundle, as firmware CI does.

import { Option } from 'commander';
import { baudOption, dataOptions, limitOptions, traceOption, windowsOption } from '../options.ts';
import type { Definition } from './definition.ts';

const addToList = (text: string, earlier: string[] = []): string[] => [
  ...new Set([...earlier, ...text.split(',')]),
];

export const CHECKING_COMMANDS: Definition[] = [
  {
    usage: 'verify <bundle> [path]',
    summary:
      'prove that a board equals the integer reference in every bit, on recordings, vectors or a log',
    options: [
      new Option('--board <names>', "start each board's emulator and flash it first").argParser(
        addToList,
      ),
      new Option('--port <paths>', 'serial ports of boards that hold the bundle').argParser(
        addToList,
      ),
      baudOption(),
      traceOption(),
      windowsOption('stop after this many, shared among the recordings (default: all)'),
      new Option('--junit <file>', 'write the results as JUnit XML'),
      ...limitOptions(),
      ...dataOptions(),
    ],
    examples: [
      'verify mood.bundle data --board mps2-an386 --windows 100',
      'verify mood.bundle S01.csv --rate 128 --port /dev/ttyACM0',
      'verify mood.bundle mood.vectors --board pico,riscv32 --junit verify.xml --max-ram 192k',
      'verify mood.bundle field-log',
    ],
    load: async () => (await import('../commands/verify.ts')).verify,
  },
  {
    usage: 'vectors <bundle> [path]',
    summary: 'write golden vectors, so that verify needs no dataset',
    options: [
      new Option(
        '-o, --output <file>',
        "the file to write (default: the bundle's name with .vectors)",
      ),
      windowsOption('how many to take from the recordings').default(24),
      ...dataOptions(),
    ],
    examples: ['vectors mood.bundle', 'vectors mood.bundle data -o mood.vectors'],
    load: async () => (await import('../commands/vectors.ts')).vectors,
  },
  {
    usage: 'diff <before> <after>',
    summary: 'say what changed between two bundles',
    options: [new Option('--exit-code', 'exit with 1 if they differ')],
    examples: ['diff old.bundle new.bundle'],
    load: async () => (await import('../commands/diff.ts')).diff,
  },
];
