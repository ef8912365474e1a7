// How an option is declared. One declaration gives the command's flag, the library's option and its
// type, and the row in the manual. This folder imports almost nothing, so that --help is quick.

import type { Reporter } from '../../support/reporter.ts';

export interface Option<Value = unknown> {
  /** Follows the flag in the help: `<hz>`, or `[port]` if the flag may also stand alone. */
  operand?: string;
  about: string;
  /** Completes the sentence "Give ...". */
  expected: string;
  accepts(value: unknown): boolean;
  /** From a flag's text, and the value so far if the flag is repeated. A toggle has none. */
  parse?(text: string, earlier?: Value): Value | undefined;
  default?: Value;
  /** `flag` requires it of the command alone, since the library can return what it made. */
  required?: true | 'flag';
  /** The options that cannot be given with it. */
  conflicts?: readonly string[];
  /** It names a file that the task writes. */
  writes?: true;
  libraryOnly?: true;
}

export type Declared = Record<string, Option>;

type ValueOf<Each> = Each extends Pick<Option<infer Value>, 'parse'> ? Value : never;
type KeysWith<All, Mark> = { [Key in keyof All]: All[Key] extends Mark ? Key : never }[keyof All];

/** What a caller passes. */
export type Given<All extends Declared> = { [Key in keyof All]?: ValueOf<All[Key]> } & {
  [Key in KeysWith<All, { required: true }>]: ValueOf<All[Key]>;
} & {
  /** The library prints nothing. This hears of progress and warnings. */
  reporter?: Reporter;
};

/** What a task gets. No key is optional, so leaving one out of a call to a step does not compile. */
export type Checked<All extends Declared> = {
  [Key in keyof All]: All[Key] extends { required: true } | { default: unknown }
    ? ValueOf<All[Key]>
    : ValueOf<All[Key]> | undefined;
} & { reporter: Reporter };

/** `rest satisfies NothingLeft`, after destructuring, fails to compile once an option is added. */
export type NothingLeft = Record<string, never>;

/** `flashBudget` gives `flash-budget`. */
export function flagName(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}
