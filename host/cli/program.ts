// The command line. A command's code loads only when it runs, so that help is quick.

import { Command, Option } from 'commander';
import { TOOL_VERSION } from '../support/version.ts';
import * as shared from './options.ts';

interface Definition {
  usage: string;
  summary: string;
  options: Option[];
  examples: string[];
  load(): Promise<(...operands: never[]) => unknown>;
}

const { boardOption, portOption, baudOption, outputOption, windowsOption } = shared;

const definitions = (): Definition[] => [
  {
    usage: 'run <dataset>',
    summary: 'train, score, build, flash and verify: the main job',
    options: [
      ...shared.scoreOptions(),
      new Option('--board <name>', 'board to emulate (default: mps2-an386, or the one on --port)'),
      portOption(),
      baudOption(),
      ...shared.buildOptions(),
      windowsOption('how many windows to verify').default(100),
      new Option('-o, --output <file>', 'keep the bundle'),
    ],
    examples: [
      'run data --recipe galvao-knn --board mps2-an386',
      'run data --board native --split blocked -o mood.bundle',
    ],
    load: async () => (await import('./commands/run.ts')).run,
  },
  {
    usage: 'inspect <path>',
    summary: 'describe a recording, dataset, model or bundle',
    options: shared.dataOptions(),
    examples: ['inspect data', 'inspect S01.csv --rate 128 --json'],
    load: async () => (await import('./commands/inspect.ts')).inspect,
  },
  {
    usage: 'features <path>',
    summary: 'write the features of a recording or dataset as CSV, a row a window',
    options: [
      ...shared.recipeOptions(),
      new Option('--fixed', 'as a board computes them, not in floating point'),
      outputOption('the CSV file to write'),
    ],
    examples: ['features S01.csv --rate 128 --recipe galvao-knn -o features.csv'],
    load: async () => (await import('./commands/features.ts')).features,
  },
  {
    usage: 'train <dataset>',
    summary: 'train a model on every window of a dataset',
    options: [...shared.trainOptions(), outputOption('the model to write')],
    examples: [
      'train data --recipe galvao-knn -o mood.model',
      'train data --channels F3,F4,O1,O2 --mains 60 -o mood.model',
    ],
    load: async () => (await import('./commands/train.ts')).train,
  },
  {
    usage: 'evaluate <dataset>',
    summary: 'score a recipe on held-out windows: float, fixed and the trivial guess',
    options: [
      ...shared.scoreOptions(),
      new Option('--per-subject', 'train and score a model for each subject').conflicts([
        'test',
        'enroll',
      ]),
    ],
    examples: [
      'evaluate data --recipe galvao-knn --split blocked',
      'evaluate data --test other-data --json',
    ],
    load: async () => (await import('./commands/evaluate.ts')).evaluate,
  },
  {
    usage: 'build <model>',
    summary: 'quantize a model, generate and compile its module, and check that it fits',
    options: [
      boardOption().makeOptionMandatory(),
      ...shared.buildOptions(),
      outputOption('the bundle to write'),
    ],
    examples: ['build mood.model --board mps2-an386 -o mood.bundle --emit generated'],
    load: async () => (await import('./commands/build.ts')).build,
  },
  {
    usage: 'flash <bundle>',
    summary: 'store a bundle on a board, and read it back',
    options: [portOption().makeOptionMandatory(), baudOption()],
    examples: ['flash mood.bundle --port /dev/ttyACM0'],
    load: async () => (await import('./commands/flash.ts')).flash,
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
      ...shared.dataOptions(),
    ],
    examples: [
      'verify mood.bundle data --board mps2-an386 --windows 100',
      'verify mood.bundle S01.csv --rate 128 --port /dev/ttyACM0',
    ],
    load: async () => (await import('./commands/verify.ts')).verify,
  },
  {
    usage: 'monitor',
    summary: "print a board's live predictions; JSON Lines when piped",
    options: [
      portOption().makeOptionMandatory(),
      baudOption(),
      windowsOption('stop after this many'),
    ],
    examples: [
      'monitor --port /dev/ttyACM0',
      'monitor --port /dev/ttyACM0 --windows 30 > minute.jsonl',
    ],
    load: async () => (await import('./commands/monitor.ts')).monitor,
  },
  {
    usage: 'emulate',
    summary: 'start an emulated board, print its port, and run until stopped',
    options: [
      boardOption().makeOptionMandatory(),
      new Option(
        '--replay <recording>',
        'play this to the board, over and over, as its EEG front end',
      ),
      ...shared.recordingOptions(),
      new Option('--resample <hz>', "play at this rate, to suit a model's").argParser(
        shared.positiveNumber,
      ),
      new Option('--speed <factor>', 'play faster than real time').argParser(shared.positiveNumber),
    ],
    examples: ['emulate --board mps2-an386 --replay S01.csv --rate 128'],
    load: async () => (await import('./commands/emulate.ts')).emulate,
  },
  {
    usage: 'boards',
    summary: 'list the boards',
    options: [],
    examples: ['boards --json'],
    load: async () => (await import('./commands/boards.ts')).boards,
  },
  {
    usage: 'recipes [name]',
    summary: 'list the built-in recipes, or print one to start your own from',
    options: [new Option('--schema', 'print the JSON Schema of recipe files')],
    examples: ['recipes', 'recipes galvao-knn > mine.json'],
    load: async () => (await import('./commands/recipes.ts')).recipes,
  },
  {
    usage: 'doctor',
    summary: 'name what is missing on this machine, and how to install it',
    options: [new Option('--board <name>', 'check only what this board needs')],
    examples: ['doctor'],
    load: async () => (await import('./commands/doctor.ts')).doctor,
  },
];

const EPILOGUE = `
Example:
  eegforge run data --recipe galvao-knn --board mps2-an386

Exit status: 0 done, 1 a check failed, 2 bad input or usage, 3 device or toolchain trouble.`;

export function makeProgram(): Command {
  const program = new Command('eegforge')
    .description('Puts EEG emotion models on microcontrollers, and proves them bit-exact.')
    .version(TOOL_VERSION)
    .showHelpAfterError('Add --help to see the usage.')
    .addHelpText('after', EPILOGUE)
    .exitOverride();
  for (const { usage, summary, options, examples, load } of definitions()) {
    const command = program.command(usage).description(summary);
    for (const option of options) command.addOption(option);
    command
      .option('--json', 'print the result as JSON')
      .addHelpText(
        'after',
        ['', 'Examples:', ...examples.map((example) => `  eegforge ${example}`)].join('\n'),
      )
      .action(async (...operands) => void (await (await load())(...(operands as never[]))));
  }
  return program;
}
