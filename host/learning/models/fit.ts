import type { Flavour } from '../../../codegen/generate/sources.ts';
import { fitToBudget } from '../budget/budget.ts';
import { COMPILED_SIZE } from '../budget/flash-size.ts';
import type { SplitName } from '../experiments/split-names.ts';
import type { Provenance } from './provenance.ts';
import type { Example, Experiment } from '../experiments/experiment.ts';
import { fitHeads, type FitOptions, type Head } from '../heads/heads.ts';

export interface ModelOptions extends FitOptions {
  /** The most bytes that the module and its tables may take. */
  flashBudget?: number;
  /** Of the module that the budget counts: accelerated, unless given. */
  flavour?: Flavour;
  /** The split that the model is to be judged by. Shrinking validates in the same way. */
  split?: SplitName;
}

/** The heads, and how they were shrunk if they were. */
export async function fitModel(
  experiment: Experiment,
  examples: Example[],
  options: ModelOptions,
): Promise<{ heads: Head[] } & Pick<Provenance, 'shrunk'>> {
  const { flashBudget, flavour = 'accelerated', reporter } = options;
  if (flashBudget === undefined) return { heads: fitHeads(experiment, examples, options) };
  const within = { ...options, flashBudget };
  const { heads, shrunk } = await fitToBudget(experiment, examples, within, COMPILED_SIZE[flavour]);
  if (!shrunk) return { heads };
  reporter.warn(
    `The whole model does not fit in ${flashBudget} bytes, so it was shrunk to ${shrunk.bytes}: ${shrunk.method}.`,
  );
  return { heads, shrunk: { flashBudget, flavour, ...shrunk } };
}
