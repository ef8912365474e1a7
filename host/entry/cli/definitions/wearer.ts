// Commands that suit a board's model to its wearer.

import { Option } from 'commander';
import { connectionOptions, positiveNumber, finiteNumber, wholeNumberFrom } from '../options.ts';
import type { Definition } from './definition.ts';

const RECORDING = ['valence', 'arousal', 'dominance', 'label', 'seconds'];

export const WEARER_COMMANDS: Definition[] = [
  {
    usage: 'calibrate',
    summary: 'measure the wearer at rest, and take later features relative to that',
    options: [
      ...connectionOptions(),
      new Option('--seconds <n>', "how long to measure (default: the recipe's)").argParser(
        positiveNumber,
      ),
      new Option('--erase', 'forget the calibration').conflicts('seconds'),
    ],
    examples: ['calibrate --port /dev/ttyACM0 --seconds 30'],
    load: async () => (await import('../commands/calibrate.ts')).calibrate,
  },
  {
    usage: 'enroll',
    summary: "add the wearer's own windows to a KNN on the board",
    options: [
      ...connectionOptions(),
      ...['valence', 'arousal', 'dominance'].map((name) =>
        new Option(`--${name} <rating>`, `the wearer's ${name} now`).argParser(finiteNumber),
      ),
      new Option('--label <name>', "the wearer's class now"),
      new Option('--seconds <n>', 'how long to record (default: 20)').argParser(positiveNumber),
      new Option('--list', 'show what is enrolled').conflicts(RECORDING),
      new Option('--export <file>', 'write the enrolled windows as CSV').conflicts([
        ...RECORDING,
        'list',
      ]),
      new Option('--erase [number]', 'remove one enrolment of the list, or all')
        .argParser(wholeNumberFrom(1))
        .conflicts([...RECORDING, 'list', 'export']),
    ],
    examples: [
      'enroll --port /dev/ttyACM0 --valence 7 --arousal 3',
      'enroll --port /dev/ttyACM0 --label rest --seconds 30',
      'enroll --port /dev/ttyACM0 --export enrolled.csv',
    ],
    load: async () => (await import('../commands/enroll.ts')).enroll,
  },
];
