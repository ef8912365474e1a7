// The command line. A command's code loads only when it runs, so that help is quick.

import { Command } from 'commander';
import { RecipeError } from '../../pipeline/recipe/feature-recipe.ts';
import { TOOL_VERSION } from '../../support/version.ts';
import { BOARD_COMMANDS } from './definitions/board.ts';
import { CHECKING_COMMANDS } from './definitions/checking.ts';
import { DATA_COMMANDS } from './definitions/data.ts';
import { EMULATE_COMMAND } from './definitions/emulate.ts';
import { EXPORT_COMMANDS } from './definitions/export.ts';
import { LEARNING_COMMANDS } from './definitions/learning.ts';
import { MONITOR_COMMAND } from './definitions/monitor.ts';
import { PROFILE_COMMAND } from './definitions/profile.ts';
import { SELECTION_COMMANDS } from './definitions/selection.ts';
import { WEARER_COMMANDS } from './definitions/wearer.ts';

const COMMANDS = [
  ...LEARNING_COMMANDS,
  ...SELECTION_COMMANDS,
  ...DATA_COMMANDS,
  ...BOARD_COMMANDS,
  ...CHECKING_COMMANDS,
  PROFILE_COMMAND,
  EMULATE_COMMAND,
  MONITOR_COMMAND,
  ...WEARER_COMMANDS,
  ...EXPORT_COMMANDS,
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
  for (const { usage, summary, options, examples, load } of COMMANDS) {
    const command = program.command(usage).description(summary);
    for (const option of options) command.addOption(option);
    command
      .option('--json', 'print the result as JSON')
      .addHelpText(
        'after',
        ['', 'Examples:', ...examples.map((example) => `  eegforge ${example}`)].join('\n'),
      )
      .action(async (...operands) => {
        try {
          await (
            await load()
          )(...(operands as never[]));
        } catch (error) {
          // A copy of a built-in recipe keeps its name, so the file is named as well.
          const { recipe } = command.opts();
          if (
            error instanceof RecipeError &&
            typeof recipe === 'string' &&
            recipe !== error.recipe.name
          ) {
            error.message = `${recipe}: ${error.message}`;
          }
          throw error;
        }
      });
  }
  return program;
}
