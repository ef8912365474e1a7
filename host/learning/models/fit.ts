// Fits the heads of a model, within a flash budget if there is one. Cross-validation and training
// both use it, so a score describes the model that is deployed.

import type { Flavour } from '../../../codegen/generate/sources.ts';
import { fitToBudget } from '../budget/budget.ts';
import { COMPILED_SIZE } from '../budget/flash-size.ts';
import type { SplitName } from '../experiments/split-names.ts';
import type { Provenance } from './provenance.ts';
import type { Example, Experiment } from '../experiments/experiment.ts';
import { fitHeads, type FitOptions, type Head } from '../heads/heads.ts';
import { searchRecipe } from './search.ts';

export interface ModelOptions extends FitOptions {
  /** The most bytes that the module and its tables may take. */
  flashBudget?: number;
  /** Which module the budget applies to. The default is the accelerated one. */
  flavour?: Flavour;
  /** The split that will score the model. Shrinking validates with the same kind of split. */
  split?: SplitName;
}

/** The heads, with what the recipe's search chose and how they were shrunk, where those apply. */
export async function fitModel(
  experiment: Experiment,
  examples: Example[],
  options: ModelOptions,
): Promise<{ heads: Head[] } & Pick<Provenance, 'chosen' | 'shrunk'>> {
  const { flashBudget, flavour = 'accelerated', reporter } = options;
  const { settled, chosen } = searchRecipe(experiment, examples, options);
  if (flashBudget === undefined) return { heads: fitHeads(settled, examples, options), chosen };
  const within = { ...options, flashBudget };
  const { heads, shrunk } = await fitToBudget(settled, examples, within, COMPILED_SIZE[flavour]);
  if (!shrunk) return { heads, chosen };
  reporter.warn(
    `The whole model does not fit in ${flashBudget} bytes, so it was shrunk to ${shrunk.bytes}: ${shrunk.method}.`,
  );
  return { heads, chosen, shrunk: { flashBudget, flavour, ...shrunk } };
}
