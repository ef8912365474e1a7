// Commands that make and score models.

import { Option } from 'commander';
import {
  baudOption,
  boardOption,
  buildOptions,
  limitOptions,
  outputOption,
  portableBudgetOption,
  portOption,
  reportOption,
  scoreOptions,
  traceOption,
  trainOptions,
  windowsOption,
} from '../options.ts';
import type { Definition } from './definition.ts';

export const LEARNING_COMMANDS: Definition[] = [
  {
    usage: 'run <dataset>',
    summary: 'train, score, build, flash and verify: the main job',
    options: [
      ...scoreOptions(),
      new Option('--board <name>', 'board to emulate (default: mps2-an386, or the one on --port)'),
      portOption(),
      baudOption(),
      traceOption(),
      ...buildOptions(),
      windowsOption('how many windows to verify').default(100),
      new Option('-o, --output <file>', 'keep the bundle'),
      reportOption(),
      ...limitOptions(),
    ],
    examples: [
      'run data --recipe galvao-knn --board mps2-an386',
      'run data --board native --split blocked -o mood.bundle',
    ],
    load: async () => (await import('../commands/run.ts')).run,
  },
  {
    usage: 'train <dataset>',
    summary: 'train a model on every window of a dataset',
    options: [...trainOptions(), portableBudgetOption(), outputOption('the model to write')],
    examples: [
      'train data --recipe galvao-knn -o mood.model',
      'train data --channels F3,F4,O1,O2 --mains 60 -o mood.model',
    ],
    load: async () => (await import('../commands/train.ts')).train,
  },
  {
    usage: 'evaluate <dataset>',
    summary: 'score a recipe on held-out windows: float, fixed and the trivial guess',
    options: [
      ...scoreOptions(),
      reportOption(),
      new Option('--per-subject', 'train and score a model for each subject').conflicts([
        'test',
        'enroll',
      ]),
    ],
    examples: [
      'evaluate data --recipe galvao-knn --split blocked',
      'evaluate data --flash-budget 24k --report report.html',
      'evaluate data --test other-data --json',
    ],
    load: async () => (await import('../commands/evaluate.ts')).evaluate,
  },
  {
    usage: 'build <model>',
    summary: 'quantize a model, generate and compile its module, and check that it fits',
    options: [
      boardOption().makeOptionMandatory(),
      ...buildOptions(),
      new Option('--sign <key>', 'sign the bundle with this private key, from `eegforge keygen`'),
      ...limitOptions(),
      outputOption('the bundle to write'),
    ],
    examples: [
      'build mood.model --board mps2-an386 -o mood.bundle --emit generated',
      'build mood.model --board pico --sign team.key -o mood.bundle',
    ],
    load: async () => (await import('../commands/build.ts')).build,
  },
  {
    usage: 'keygen',
    summary: 'make a pair of keys for signing bundles',
    options: [
      new Option('-o, --output <file>', 'the private key; the public one gets .pub added').default(
        'eegforge.key',
      ),
    ],
    examples: ['keygen -o team.key'],
    load: async () => (await import('../commands/keygen.ts')).keygen,
  },
  {
    usage: 'recipes [name]',
    summary: 'list the built-in recipes, or print one to start your own from',
    options: [new Option('--schema', 'print the JSON Schema of recipe files')],
    examples: ['recipes', 'recipes galvao-knn > mine.json'],
    load: async () => (await import('../commands/recipes.ts')).recipes,
  },
];
