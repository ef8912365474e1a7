// Commands that choose among features and recipes.

import { InvalidArgumentError, Option } from 'commander';
import { outputOption, scoreOptions } from '../options.ts';
import type { Definition } from './definition.ts';

function amount(text: string): number {
  const value = text.endsWith('%') ? Number(text.slice(0, -1)) / 100 : Number(text);
  if ((value > 0 && value < 1) || /^[1-9]\d{0,8}$/.test(text)) return value;
  throw new InvalidArgumentError(
    'Give a count, such as 20, or a share below 1, such as 0.25 or 25%.',
  );
}

function threshold(text: string): number {
  if (Number(text) > 1 && Number(text) < 9) return Number(text);
  throw new InvalidArgumentError('Give a rating between 1 and 9.');
}

/** Both commands score on the folds of a split, and on nothing else. */
const foldOptions = (...without: string[]): Option[] =>
  scoreOptions().filter((option) => !['test', 'enroll', ...without].includes(option.name()));

export const SELECTION_COMMANDS: Definition[] = [
  {
    usage: 'select <dataset>',
    summary: 'choose features or electrodes, and write a recipe that computes only those',
    options: [
      new Option('--method <name>', 'how to choose')
        .choices(['forward', 'electrodes', 'rfe', 'pca'])
        .makeOptionMandatory(),
      new Option(
        '--keep <n>',
        'a count or a share: of kinds of feature (forward), electrodes, features (rfe) or components (pca)',
      ).argParser(amount),
      ...foldOptions('flash-budget'),
      outputOption('the recipe to write'),
    ],
    examples: [
      'select data --recipe galvao-knn --method electrodes --keep 4 -o four.json',
      'select data --recipe dadebayev-svm --method rfe --keep 0.1 --split trial -o lean.json',
    ],
    load: async () => (await import('../commands/select.ts')).select,
  },
  {
    usage: 'compare <dataset> [recipes...]',
    summary: 'score several recipes on the same folds, with paired t-tests',
    options: [
      new Option('--recipe <name|file>', 'repeat it, or give a list with commas').argParser(
        (name, earlier: string[] = []) => [...earlier, name],
      ),
      new Option(
        '--threshold <rating>',
        'for all recipes, high is above this, on a scale of 1 to 9',
      ).argParser(threshold),
      ...foldOptions('recipe'),
    ],
    examples: [
      'compare data --recipe galvao-knn --recipe galvao-forest --split blocked',
      'compare data galvao-knn li-knn mine.json --json',
    ],
    load: async () => (await import('../commands/compare.ts')).compare,
  },
];
