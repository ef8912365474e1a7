// The options of each task, under the name of its command.

import {
  BOARD,
  DATA,
  EMULATOR,
  EXPERIMENT,
  EXTRACTION,
  FIRMWARE,
  FITTING,
  LIMITS,
  PORT,
  RECIPE,
  RECIPE_NAME,
  RECORDING,
  SCORING,
  SPLIT,
} from './groups.ts';
import {
  COUNT_OR_SHARE,
  number,
  oneOf,
  orSwitch,
  PATH,
  POSITIVE,
  several,
  SWITCH,
  TEXT,
  textOr,
  whole,
} from './kinds.ts';
import type { Checked, Declared, Given, Kind } from './option.ts';

const OUTPUT = { kind: PATH, operand: '<file>', writes: true } as const;
const WINDOWS = { kind: whole(1), operand: '<n>' };
const RATING = { kind: number('a number, such as 6.5'), operand: '<rating>' };
const EMIT = {
  kind: PATH,
  operand: '<folder>',
  about: 'keep the generated sources, the module and its tables',
};
const ENROLLING = ['valence', 'arousal', 'dominance', 'label', 'seconds'];

const ABORT_SIGNAL: Kind<AbortSignal> = {
  expected: 'an AbortSignal',
  accepts: (value) => value instanceof AbortSignal,
};

const atCommas = (text: string): string[] => text.split(',');

export const TASK_OPTIONS = {
  run: {
    ...EXPERIMENT,
    ...FITTING,
    ...SCORING,
    board: { ...BOARD, about: 'board to emulate (default: mps2-an386, or the one on --port)' },
    ...PORT,
    port: { ...PORT.port, about: 'serial port of a board to use in place of an emulator' },
    emit: EMIT,
    windows: { ...WINDOWS, about: 'how many windows to verify', default: 100 },
    output: { ...OUTPUT, about: 'keep the bundle' },
    ...LIMITS,
  },

  inspect: DATA,
  manifest: {
    ...RECORDING,
    output: {
      kind: PATH,
      operand: '<file>',
      about: 'where to write it (default: trials.csv in the folder)',
    },
  },
  features: {
    ...RECIPE,
    ...EXTRACTION,
    ...DATA,
    fixed: { kind: SWITCH, about: 'as a board computes them, not in floating point' },
    output: { ...OUTPUT, about: 'the CSV file to write', required: true },
  },

  recipes: { schema: { kind: SWITCH, about: 'give the JSON Schema of recipe files' } },
  train: {
    ...EXPERIMENT,
    ...FITTING,
    output: { ...OUTPUT, about: 'the model to write', required: 'flag' },
  },
  evaluate: { ...EXPERIMENT, ...FITTING, ...SCORING },
  compare: {
    ...EXPERIMENT,
    recipe: {
      kind: several(RECIPE_NAME, (text) => [text]),
      operand: '<name|file>',
      about: 'a recipe to compare; repeat it, or give a list with commas',
    },
    threshold: {
      kind: number('a rating between 1 and 9', (value) => value > 1 && value < 9),
      operand: '<rating>',
      about: 'for all recipes, high is above this, on a scale of 1 to 9',
    },
    ...FITTING,
    ...SPLIT,
  },
  select: {
    method: {
      kind: oneOf(['forward', 'electrodes', 'rfe', 'pca']),
      operand: '<name>',
      about: 'how to choose: forward, electrodes, rfe or pca',
      required: true,
    },
    keep: {
      kind: COUNT_OR_SHARE,
      operand: '<n>',
      about: 'how many, or what share, of the things that the method chooses among',
    },
    ...EXPERIMENT,
    seed: FITTING.seed,
    ...SPLIT,
    output: { ...OUTPUT, about: 'the recipe to write', required: 'flag' },
  },

  build: {
    board: { ...BOARD, required: true },
    portable: FITTING.portable,
    emit: EMIT,
    sign: {
      kind: PATH,
      operand: '<key>',
      about: 'sign the bundle with this private key, from `eegforge keygen`',
    },
    ...LIMITS,
    output: { ...OUTPUT, about: 'the bundle to write', required: 'flag' },
  },
  keygen: {
    output: {
      kind: PATH,
      operand: '<file>',
      about: 'the private key; the public one gets .pub added',
      default: 'eegforge.key',
    },
  },
  firmware: {
    board: { ...BOARD, required: true },
    output: { ...OUTPUT, about: 'the image to write (default: eegforge-BOARD.FORMAT)' },
    format: {
      kind: oneOf(['uf2', 'hex', 'bin', 'elf']),
      operand: '<kind>',
      about: "uf2, hex, bin or elf (default: the output's extension, or the board's usual)",
    },
    ...FIRMWARE,
    install: { kind: SWITCH, about: 'copy it to a UF2 drive, or else call OpenOCD' },
    drive: { kind: PATH, operand: '<folder>', about: 'install through this UF2 drive' },
  },
  flash: {
    ...PORT,
    force: { kind: SWITCH, about: 'send every byte, even if the board holds them already' },
    skipTest: {
      kind: SWITCH,
      about: 'leave out the known-answer test, so that verify can find why it fails',
    },
  },
  emulate: { board: { ...BOARD, required: true }, ...EMULATOR },
  export: {
    output: {
      kind: PATH,
      operand: '<folder>',
      about: 'a new or empty folder, or an earlier export',
      required: true,
    },
    inputRate: {
      kind: whole(1),
      operand: '<hz>',
      about: "your amplifier's rate, which the library converts (default: the model's)",
    },
  },

  verify: {
    board: {
      kind: several(TEXT, atCommas),
      operand: '<names>',
      about: "start each board's emulator and flash it first",
    },
    ...PORT,
    port: {
      kind: several(PORT.port.kind, atCommas),
      operand: '<paths>',
      about: 'serial ports of boards that hold the bundle',
    },
    windows: {
      ...WINDOWS,
      about: 'stop after this many, shared among the recordings (default: all)',
    },
    junit: { ...OUTPUT, about: 'write the results as JUnit XML' },
    ...LIMITS,
    ...DATA,
  },
  vectors: {
    output: { ...OUTPUT, about: "the file to write (default: the bundle's name with .vectors)" },
    windows: { ...WINDOWS, about: 'how many windows to take from the recordings', default: 24 },
    ...DATA,
  },
  diff: {},
  profile: {
    board: { ...BOARD, about: 'measure on an emulator of this board', conflicts: ['port'] },
    ...PORT,
    windows: { ...WINDOWS, about: 'stream this many, shared among the recordings', default: 16 },
    clock: {
      kind: POSITIVE,
      operand: '<MHz>',
      about: "the clock rate, for the share of the core (default: the board's)",
    },
    ...DATA,
  },

  monitor: {
    ...PORT,
    port: { ...PORT.port, kind: TEXT },
    windows: { ...WINDOWS, about: 'stop after this many predictions' },
    record: {
      kind: PATH,
      operand: '<folder>',
      about: 'add a log of the predictions, markers and signal there',
    },
    subject: {
      kind: TEXT,
      operand: '<name>',
      about: "the wearer's name in that log (default: the folder's)",
    },
    web: {
      kind: orSwitch(whole(0, 65535)),
      operand: '[port]',
      about: 'serve a dashboard to this computer only (default: on any free port)',
    },
    reconnect: {
      kind: whole(0),
      operand: '<seconds>',
      about: 'how long to wait for a board that was lost (default: for ever)',
    },
    signal: { kind: ABORT_SIGNAL, about: 'ends the monitor', libraryOnly: true },
  },
  calibrate: {
    ...PORT,
    seconds: {
      kind: POSITIVE,
      operand: '<n>',
      about: "how long to measure (default: the recipe's)",
    },
    erase: { kind: SWITCH, about: 'forget the calibration', conflicts: ['seconds'] },
  },
  enroll: {
    ...PORT,
    valence: { ...RATING, about: "the wearer's valence now" },
    arousal: { ...RATING, about: "the wearer's arousal now" },
    dominance: { ...RATING, about: "the wearer's dominance now" },
    label: { kind: TEXT, operand: '<name>', about: "the wearer's class now" },
    seconds: { kind: POSITIVE, operand: '<n>', about: 'how long to record', default: 20 },
    list: { kind: SWITCH, about: 'show what is enrolled', conflicts: ENROLLING },
    export: {
      ...OUTPUT,
      about: 'write the enrolled windows as CSV',
      conflicts: [...ENROLLING, 'list'],
    },
    erase: {
      kind: orSwitch(whole(1)),
      operand: '[number]',
      about: 'remove one enrolment of the list, or all',
      conflicts: [...ENROLLING, 'list', 'export'],
    },
  },
  baseline: {
    ...RECORDING,
    output: { ...OUTPUT, about: 'the file for eegforge_set_profile', required: true },
  },

  boards: {},
  ports: { baud: PORT.baud },
  doctor: { board: { ...BOARD, about: 'check only what this board needs' } },

  // The library alone has these two, since a command keeps nothing open.
  loadDataset: DATA,
  connect: {
    ...PORT,
    port: { ...PORT.port, kind: TEXT },
    emulate: {
      ...BOARD,
      about: 'emulate this board, in place of opening a port',
      conflicts: ['port'],
    },
    ...EMULATOR,
    replay: {
      ...EMULATOR.replay,
      kind: textOr<{ path: string; rate?: number; speed?: number }>(
        'a path, or { path, rate, speed }',
      ),
    },
  },
} satisfies Record<string, Declared>;

export type TaskName = keyof typeof TASK_OPTIONS;

/** The options that a caller gives to a task, such as `OptionsOf<'train'>`. */
export type OptionsOf<Name extends TaskName> = Given<(typeof TASK_OPTIONS)[Name]>;

export type CheckedOptions<Name extends TaskName> = Checked<(typeof TASK_OPTIONS)[Name]>;
