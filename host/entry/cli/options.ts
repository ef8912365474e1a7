// Options that several commands share, and the values that they parse to.

import { InvalidArgumentError, Option } from 'commander';
import type { RatingScale } from '../../data/datasets/dataset.ts';
import { type SplitName, SPLITS } from '../../learning/experiments/split-names.ts';

export interface CommonOptions {
  json?: boolean;
}

export interface DataOptions extends CommonOptions {
  rate?: number;
  ratingScale?: RatingScale;
  channelNames?: string[];
  unit?: string;
  ratings?: string;
}

export interface RecipeOptions extends DataOptions {
  recipe: string;
  channels?: string[];
  mains?: string;
  ecg?: string;
  cache: boolean;
}

export interface TrainOptions extends RecipeOptions {
  seed: number;
  subject?: string;
  calibration?: 'none' | 'mean' | 'range';
  smoothing?: number;
  flashBudget?: number;
  portable?: boolean;
}

export interface ScoreOptions extends TrainOptions {
  split?: SplitName;
  test?: string;
  perSubject?: boolean;
  report?: string;
  enroll?: number;
}

export interface PortOptions extends CommonOptions {
  port?: string;
  baud?: number;
  trace?: boolean;
}

export function positiveNumber(text: string): number {
  const value = Number(text);
  if (!(value > 0 && Number.isFinite(value)))
    throw new InvalidArgumentError('Give a number above 0.');
  return value;
}

export function finiteNumber(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text)))
    throw new InvalidArgumentError('Give a number, such as 6.5.');
  return Number(text);
}

/** `16k` is 16,384 bytes. */
function byteCount(text: string): number {
  const [, number, unit = ''] = /^(\d+(?:\.\d+)?) ?(?:([km])i?)?b?$/i.exec(text.trim()) ?? [];
  const bytes = Math.floor(Number(number) * 1024 ** ['', 'k', 'm'].indexOf(unit.toLowerCase()));
  if (!(bytes >= 1 && bytes < 2 ** 31))
    throw new InvalidArgumentError('Give a number of bytes, such as 24576, 24k or 1m.');
  return bytes;
}

export function wholeNumberFrom(least: number): (text: string) => number {
  return (text) => {
    if (!/^\d+$/.test(text) || Number(text) < least || Number(text) >= 2 ** 31) {
      throw new InvalidArgumentError(`Give a whole number from ${least} to ${2 ** 31 - 1}.`);
    }
    return Number(text);
  };
}

function ratingScale(text: string): RatingScale {
  const [, min, max] = (/^(-?[\d.]+):(-?[\d.]+)$/.exec(text) ?? []).map(Number);
  if (!(min < max))
    throw new InvalidArgumentError('Give the lowest and the highest rating, as in 1:5.');
  return { min, max };
}

function nameList(text: string): string[] {
  const names = text.split(',').map((name) => name.trim());
  if (names.includes(''))
    throw new InvalidArgumentError('Give names with commas between, as in F3,F4.');
  return names;
}

export const recordingOptions = (): Option[] => [
  new Option('--rate <hz>', 'sample rate of recordings that state none').argParser(positiveNumber),
  new Option(
    '--channel-names <names>',
    'names for channels that have none, in order; - leaves one out',
  ).argParser(nameList),
  new Option('--unit <unit>', 'of recordings that state none: uV, mV, V, or µV per count'),
];

export const dataOptions = (): Option[] => [
  ...recordingOptions(),
  new Option('--ratings <file>', "a table of ratings, for GAMEEMO's own tree"),
  new Option('--rating-scale <min:max>', 'range of the ratings (default: 1:9)').argParser(
    ratingScale,
  ),
];

export const recipeOptions = (): Option[] => [
  new Option('--recipe <name|file>', 'a built-in recipe or a JSON file').default('galvao-knn'),
  new Option(
    '--channels <names>',
    "electrodes to use, such as F3,F4 (default: the recipe's, or all)",
  ).argParser(nameList),
  new Option('--mains <hz>', "moves the recipe's notch").choices(['50', '60']),
  new Option('--ecg <channel>', 'cancel from the EEG what this channel predicts'),
  new Option('--no-cache', 'neither use nor keep cached features'),
  ...dataOptions(),
];

export const trainOptions = (): Option[] => [
  ...recipeOptions(),
  new Option(
    '--calibration <mode>',
    "take features relative to the wearer at rest (default: the recipe's)",
  ).choices(['none', 'mean', 'range']),
  new Option(
    '--smoothing <windows>',
    "combine this many latest predictions (default: the recipe's)",
  ).argParser(wholeNumberFrom(1)),
  new Option(
    '--flash-budget <bytes>',
    'the most for the module and its tables together, such as 24k',
  ).argParser(byteCount),
  new Option('--subject <name>', "use only this subject's trials"),
  new Option('--seed <n>', 'for everything random').argParser(wholeNumberFrom(0)).default(1),
];

export const scoreOptions = (): Option[] => [
  ...trainOptions(),
  new Option(
    '--split <name>',
    'what to hold out (default: the strictest that the data allows)',
  ).choices(Object.keys(SPLITS)),
  new Option('--test <dataset>', 'score on this other data, in place of a split').conflicts(
    'split',
  ),
  new Option(
    '--enroll <seconds>',
    'enrol the start of each held-out trial, and score the rest',
  ).argParser(positiveNumber),
];

export const boardOption = (): Option =>
  new Option('--board <name>', 'one of `eegforge boards`, or the folder of your own');

function addSetting(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([^=]+)=(.*)$/.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Give a name and a value, as in baud=921600.');
  return { ...earlier, [name]: value };
}

export const settingOption = (): Option =>
  new Option(
    '--set <name=value>',
    'a setting of the firmware, as `eegforge boards NAME` lists them; may be repeated',
  ).argParser(addSetting);

export const portOption = (): Option => new Option('--port <path>', 'serial port of a board');

export const baudOption = (): Option =>
  new Option('--baud <rate>', 'speed of that port (default: 115200)').argParser(wholeNumberFrom(1));

export const traceOption = (): Option => new Option('--trace', 'show each frame on the wire');

/** For a command that talks to one board. */
export const connectionOptions = (): Option[] => [
  new Option('--port <path>', 'serial port of the board (default: the only one that answers)'),
  baudOption(),
  traceOption(),
];

/** `12m` is 12,000,000. */
function costCount(text: string): number {
  const [, number, unit = ''] = /^(\d+(?:\.\d+)?(?:e\d+)?)([kmg])?$/i.exec(text.trim()) ?? [];
  const count = Math.round(
    Number(number) * 1000 ** ['', 'k', 'm', 'g'].indexOf(unit.toLowerCase()),
  );
  if (!(count >= 1 && Number.isSafeInteger(count)))
    throw new InvalidArgumentError('Give a count, such as 12000000 or 12m.');
  return count;
}

export const limitOptions = (): Option[] => [
  new Option('--max-instructions <n>', 'fail if a window takes more, such as 12m').argParser(
    costCount,
  ),
  new Option('--max-cycles <n>', 'the same, on a board that counts cycles').argParser(costCount),
  new Option('--max-ram <bytes>', 'fail if it takes more RAM, such as 64k').argParser(byteCount),
  new Option('--max-flash <bytes>', 'fail if the module and its tables are larger').argParser(
    byteCount,
  ),
];

export const windowsOption = (description: string): Option =>
  new Option('--windows <n>', description).argParser(wholeNumberFrom(1));

export const outputOption = (description: string): Option =>
  new Option('-o, --output <file>', description).makeOptionMandatory();

export const reportOption = (): Option =>
  new Option('--report <file>', 'write the results as one HTML page');

export const portableBudgetOption = (): Option =>
  new Option('--portable', 'count the budget for the portable module');

export const buildOptions = (): Option[] => [
  new Option('--portable', 'use no native kernels, so that any WebAssembly runtime will do'),
  new Option('--emit <folder>', 'keep the generated sources, the module and its tables'),
];
