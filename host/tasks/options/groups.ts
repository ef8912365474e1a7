// Options that several tasks share. Each group has one step in ../steps/ that acts on all of it.

import { SPLITS, type SplitName } from '../../learning/experiments/split-names.ts';
import type { Connection, Dataset } from './handles.ts';
import {
  BYTES,
  COUNT,
  NAMES,
  oneOf,
  PATH,
  POSITIVE,
  RATING_SCALE,
  SETTINGS,
  SWITCH,
  TEXT,
  textOr,
  whole,
} from './kinds.ts';
import type { Declared } from './option.ts';

export const RECORDING = {
  rate: { kind: POSITIVE, operand: '<hz>', about: 'sample rate of recordings that state none' },
  channelNames: {
    kind: NAMES,
    operand: '<names>',
    about: 'names for channels that have none, in order; - leaves one out',
  },
  unit: {
    kind: TEXT,
    operand: '<unit>',
    about: 'unit of recordings that state none: uV, mV, V, or µV per count',
  },
} satisfies Declared;

export const DATA = {
  ...RECORDING,
  ratings: { kind: PATH, operand: '<file>', about: "a table of ratings, for GAMEEMO's own tree" },
  ratingScale: {
    kind: RATING_SCALE,
    operand: '<min:max>',
    about: 'range of the ratings (default: 1:9)',
  },
} satisfies Declared;

export const RECIPE_NAME = textOr<object>(
  "a built-in recipe's name, a file, or a recipe's JSON value",
);

export const RECIPE = {
  recipe: {
    kind: RECIPE_NAME,
    operand: '<name|file>',
    about: 'a built-in recipe or a JSON file',
    default: 'galvao-knn',
  },
  mains: {
    kind: oneOf([50, 60]),
    operand: '<50|60>',
    about: "move the recipe's notch to this mains frequency",
  },
  ecg: {
    kind: TEXT,
    operand: '<channel>',
    about: 'cancel from the EEG what this ECG channel predicts',
  },
} satisfies Declared;

export const EXTRACTION = {
  channels: {
    kind: NAMES,
    operand: '<names>',
    about: "electrodes to use, such as F3,F4 (default: the recipe's, or all)",
  },
  cache: { kind: SWITCH, about: 'neither use nor keep cached features', default: true },
} satisfies Declared;

export const EXPERIMENT = {
  ...RECIPE,
  ...EXTRACTION,
  calibration: {
    kind: oneOf(['none', 'mean', 'range']),
    operand: '<none|mean|range>',
    about: "take features relative to the wearer at rest (default: the recipe's)",
  },
  smoothing: {
    kind: whole(1),
    operand: '<windows>',
    about: "combine this many latest predictions (default: the recipe's)",
  },
  subject: { kind: TEXT, operand: '<name>', about: "use only this subject's trials" },
  ...DATA,
} satisfies Declared;

export const FITTING = {
  seed: { kind: whole(0), operand: '<n>', about: 'seed of all that is random', default: 1 },
  flashBudget: {
    kind: BYTES,
    operand: '<bytes>',
    about: 'shrink the module and its tables to this size, such as 24k',
  },
  portable: {
    kind: SWITCH,
    about: 'make or budget for the portable module, which needs no native kernels',
  },
} satisfies Declared;

const splitNames = Object.keys(SPLITS) as SplitName[];

export const SPLIT = {
  split: {
    kind: oneOf(splitNames),
    operand: '<name>',
    about: `what to hold out: ${splitNames.join(', ')} (default: the strictest possible)`,
  },
} satisfies Declared;

export const SCORING = {
  ...SPLIT,
  test: {
    kind: textOr<Dataset>('a path, or a dataset from loadDataset'),
    operand: '<dataset>',
    about: 'score on this other data, in place of a split',
    conflicts: ['split'],
  },
  enroll: {
    kind: POSITIVE,
    operand: '<seconds>',
    about: 'enrol the start of each held-out trial, and score the rest',
  },
  perSubject: {
    kind: SWITCH,
    about: 'train and score a model for each subject',
    conflicts: ['test', 'enroll'],
  },
  report: {
    kind: PATH,
    operand: '<file>',
    about: 'write the results as one HTML page',
    writes: true,
  },
} satisfies Declared;

export const BOARD = {
  kind: TEXT,
  operand: '<name>',
  about: 'one of `eegforge boards`, or the folder of your own',
};

export const FIRMWARE = {
  set: {
    kind: SETTINGS,
    operand: '<name=value>',
    about: 'a setting that `eegforge boards NAME` lists; may be repeated',
  },
  key: { kind: PATH, operand: '<file>', about: 'accept only bundles signed for this public key' },
} satisfies Declared;

export const EMULATOR = {
  ...FIRMWARE,
  replay: {
    kind: PATH,
    operand: '<recording>',
    about: 'play this to the board in a loop, as its EEG front end',
  },
  ...RECORDING,
  resample: { kind: POSITIVE, operand: '<hz>', about: 'resample the recording to this rate first' },
  speed: { kind: POSITIVE, operand: '<factor>', about: 'play this much faster than real time' },
  flashFile: {
    kind: PATH,
    operand: '<file>',
    about: "keep the board's flash in this file, from one run to the next",
    writes: true,
  },
} satisfies Declared;

export const PORT = {
  port: {
    kind: textOr<Connection>('a path, or a connection from connect'),
    operand: '<path>',
    about: 'serial port of the board (default: the only one that answers)',
  },
  baud: { kind: whole(1), operand: '<rate>', about: 'speed of the serial port (default: 115200)' },
  trace: { kind: SWITCH, about: 'show each frame on the wire' },
} satisfies Declared;

export const LIMITS = {
  maxInstructions: {
    kind: COUNT,
    operand: '<n>',
    about: 'fail if a window takes more instructions, such as 12m',
  },
  maxCycles: { kind: COUNT, operand: '<n>', about: 'the same, on a board that counts cycles' },
  maxRam: { kind: BYTES, operand: '<bytes>', about: 'fail if it takes more RAM, such as 64k' },
  maxFlash: {
    kind: BYTES,
    operand: '<bytes>',
    about: 'fail if the module and its tables are larger',
  },
} satisfies Declared;
