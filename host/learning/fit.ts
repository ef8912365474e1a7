import type { Example, Study } from './examples.ts';
import { fitHeads, type FitOptions, type Head } from './heads.ts';

export interface ModelOptions extends FitOptions {
  /** The most bytes that the module and its tables may take. */
  flashBudget?: number;
}

/** The one way from training windows to heads, for a fold as for a finished model. */
export async function fitModel(
  study: Study,
  examples: Example[],
  options: ModelOptions,
): Promise<Head[]> {
  return fitHeads(study, examples, options);
}
