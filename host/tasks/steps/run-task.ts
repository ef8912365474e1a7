// What every task goes through: its options are checked, and its files are guarded.

import { readFile, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { RecipeError } from '../../pipeline/recipe/feature-recipe.ts';
import { InputError } from '../../support/errors.ts';
import { fileIdentity, guardingFiles } from '../../support/file-guard.ts';
import { type Reporter, silentReporter } from '../../support/reporter.ts';
import { didYouMean } from '../../support/text/hints.ts';
import { type Declared, flagName } from '../options/option.ts';
import {
  type CheckedOptions,
  type OptionsOf,
  TASK_OPTIONS,
  type TaskName,
} from '../options/tasks.ts';

type Values = Record<string, unknown>;

const MAX_KEY_BYTES = 4096;

const isSet = (value: unknown): boolean => value !== undefined && value !== false;

/** A caller in plain JavaScript has no type checker, and a misspelt option must not pass unseen. */
function* faultsIn(declared: Declared, given: Values): Generator<string> {
  if (typeof given !== 'object' || given === null) return yield 'They must be an object.';
  const { reporter = silentReporter, ...values } = given;
  const { progress, warn } = Object(reporter) as Reporter;
  if (typeof progress !== 'function' || typeof warn !== 'function')
    yield 'reporter needs the functions progress and warn.';
  for (const key of Object.keys(values)) {
    if (!Object.hasOwn(declared, key))
      yield `There is no option ${key}.${didYouMean(key, Object.keys(declared))}`;
  }
  for (const [key, { expected, accepts, required, conflicts = [] }] of Object.entries(declared)) {
    const value = values[key];
    if (value === undefined ? required === true : !accepts(value))
      yield `For ${key}, give ${expected}.`;
    const other = conflicts.find((name) => isSet(values[name]));
    if (other && isSet(value)) yield `Give ${key} or ${other}, not both.`;
  }
}

/** Refuses, before any long work, to write to a folder or over a private key. */
export async function checkOutput(path: string): Promise<void> {
  const status = await stat(path).catch(() => undefined);
  if (status?.isDirectory())
    throw new InputError(`Cannot write ${path}: it is a folder. Name a file.`);
  if (!status?.isFile() || status.size > MAX_KEY_BYTES) return;
  if (/^-----BEGIN [A-Z ]*PRIVATE KEY/m.test(await readFile(path, 'latin1').catch(() => '')))
    throw new InputError(`${path} is a private key, which boards may trust. Choose another name.`);
}

async function checkedOutputs(declared: Declared, values: Values): Promise<string[]> {
  const flags = new Map<string, string>();
  const paths: string[] = [];
  for (const [key, { writes }] of Object.entries(declared)) {
    const path = values[key];
    if (!writes || typeof path !== 'string') continue;
    await checkOutput(path);
    const file = fileIdentity(path) ?? resolve(path);
    if (flags.has(file)) {
      throw new InputError(
        `--${flags.get(file)} and --${flagName(key)} both name ${path}. Give each a file of its own.`,
      );
    }
    flags.set(file, flagName(key));
    paths.push(path);
  }
  return paths;
}

export async function runTask<Name extends TaskName, Result>(
  name: Name,
  given: OptionsOf<Name>,
  work: (options: CheckedOptions<Name>) => Result | Promise<Result>,
): Promise<Result> {
  const declared: Declared = TASK_OPTIONS[name];
  const values: Values = given;
  const faults = [...faultsIn(declared, values)];
  if (faults.length > 0)
    throw new InputError(`The options of ${name} are wrong:\n  ${faults.join('\n  ')}`);
  const options: Values = { reporter: given.reporter ?? silentReporter };
  for (const [key, option] of Object.entries(declared))
    options[key] = values[key] ?? option.default;
  const outputs = await checkedOutputs(declared, options);
  try {
    return await guardingFiles(outputs, () => work(options as CheckedOptions<Name>));
  } catch (error) {
    // An edited copy of a built-in recipe keeps that one's name, so its file is named as well.
    const { recipe } = options;
    if (error instanceof RecipeError && typeof recipe === 'string' && recipe !== error.recipe.name)
      error.message = `${recipe}: ${error.message}`;
    throw error;
  }
}

/** An option that has no effect must not pass in silence. */
export function warnOfUnused<Group extends Declared>(
  group: Group,
  options: Record<keyof Group, unknown> & { reporter: Reporter },
  reason: string,
): void {
  for (const key of Object.keys(group)) {
    if (isSet(options[key]))
      options.reporter.warn(`${reason}, so --${flagName(key)} was not used.`);
  }
}
