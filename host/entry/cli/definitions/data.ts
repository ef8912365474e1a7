// Commands that read recordings and datasets.

import { Option } from 'commander';
import { dataOptions, outputOption, recipeOptions, recordingOptions } from '../options.ts';
import type { Definition } from './definition.ts';

export const DATA_COMMANDS: Definition[] = [
  {
    usage: 'inspect <path>',
    summary: 'describe a recording, dataset, model or bundle',
    options: dataOptions(),
    examples: ['inspect data', 'inspect S01.csv --rate 128 --json'],
    load: async () => (await import('../commands/inspect.ts')).inspect,
  },
  {
    usage: 'features <path>',
    summary: 'write the features of a recording or dataset as CSV, a row a window',
    options: [
      ...recipeOptions(),
      new Option('--fixed', 'as a board computes them, not in floating point'),
      outputOption('the CSV file to write'),
    ],
    examples: ['features S01.csv --rate 128 --recipe galvao-knn -o features.csv'],
    load: async () => (await import('../commands/features.ts')).features,
  },
  {
    usage: 'manifest <folder>',
    summary: 'draft a trials.csv for a folder of recordings',
    options: [
      ...recordingOptions(),
      new Option('-o, --output <file>', 'where to write it (default: trials.csv in the folder)'),
    ],
    examples: ['manifest recordings'],
    load: async () => (await import('../commands/manifest.ts')).manifest,
  },
];
