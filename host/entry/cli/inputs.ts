// From options to the things that they name.

import { readFile, stat } from 'node:fs/promises';
import type { DatasetOptions } from '../../data/open-dataset.ts';
import { datasetOptionsOf, sourceOptionsOf } from '../library/sources.ts';
import type { SourceOptions } from '../../pipeline/extraction/feature-source.ts';
import { withEcg } from '../../pipeline/preprocessing/ecg.ts';
import { loadRecipe, parseRecipe, withMains } from '../../learning/recipes/load.ts';
import type { Recipe } from '../../learning/recipes/recipe.ts';
import { InputError } from '../../support/errors.ts';
import type { DataOptions, RecipeOptions, TrainOptions } from './options.ts';
import { terminal } from './terminal.ts';

const MAX_KEY_BYTES = 4096;

export function datasetOptions(options: DataOptions): DatasetOptions {
  return datasetOptionsOf(options, terminal);
}

export function sourceOptions(options: Pick<RecipeOptions, 'channels' | 'cache'>): SourceOptions {
  return sourceOptionsOf(options, terminal);
}

/** The recipe, with what the options change of it. */
export async function recipeFrom(options: RecipeOptions & Partial<TrainOptions>): Promise<Recipe> {
  const { calibration: mode, smoothing } = options;
  const { calibration, ...loaded } = await loadRecipe(options.recipe);
  const calibrated = mode ? mode !== 'none' : calibration !== undefined;
  const recipe = parseRecipe(
    {
      ...loaded,
      ...(calibrated && { calibration: { ...calibration, ...(mode && { mode }) } }),
      smoothingWindows: smoothing ?? loaded.smoothingWindows,
    },
    `${options.recipe} with these options`,
  );
  const notched = options.mains ? withMains(recipe, Number(options.mains)) : recipe;
  return options.ecg === undefined ? notched : withEcg(notched, options.ecg);
}

/** Refuses, before any long work, an output that is a folder, one of the inputs, or a private key. */
export async function guardOutput(output: string | undefined, inputs: string[]): Promise<void> {
  if (output === undefined) return;
  const existing = await stat(output).catch(() => undefined);
  if (!existing) return;
  if (existing.isDirectory())
    throw new InputError(`Cannot write ${output}: it is a folder. Name a file.`);
  for (const input of new Set(inputs)) {
    const status = await stat(input).catch(() => undefined);
    if (status?.ino === existing.ino && status.dev === existing.dev) {
      throw new InputError(
        `${output} is one of this command's inputs, and would be lost. Choose another name.`,
      );
    }
  }
  if (!existing.isFile() || existing.size > MAX_KEY_BYTES) return;
  if (/^-----BEGIN [A-Z ]*PRIVATE KEY/m.test(await readFile(output, 'latin1').catch(() => '')))
    throw new InputError(
      `${output} is a private key, which boards may trust. Choose another name.`,
    );
}
