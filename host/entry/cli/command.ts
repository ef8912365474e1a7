// A command is a task's skin: its usage and examples, the call, and its result as text.

import type { Declared, Given } from '../../tasks/options/option.ts';
import type { OptionsOf, TaskName } from '../../tasks/options/tasks.ts';

export interface Command<
  Name extends TaskName = TaskName,
  Result = unknown,
  Own extends Declared = Declared,
> {
  name: Name;
  /** As the usage shows them, such as `<bundle> [path]`. */
  operands?: string;
  summary: string;
  examples: string[];
  /** Flags that only shape the output or the exit status, so the task has no such option. */
  flags?: Own;
  /** Imports the task and calls it. Nothing is imported sooner, so that --help is quick. */
  call(operands: string[], options: OptionsOf<Name>, flags: Flags<Own>): Promise<Result>;
  /** The result without --json. A command that prints as it goes has none. */
  lines?(result: Result, operands: string[], options: OptionsOf<Name>): string[];
  /** The exit status, if a result can be a failure. */
  status?(result: Result, flags: Flags<Own>): number;
}

export type Flags<Own extends Declared> = Given<Own> & { json?: boolean };

/** Checks a command against its task's types, and then lets it stand in a list of any commands. */
export function command<Name extends TaskName, Result, Own extends Declared>(
  definition: Command<Name, Result, Own>,
): Command {
  return definition as unknown as Command;
}
