import { quantizeSection } from '../coefficients.ts';
import type { Conditioner } from '../pipeline.ts';
import { type FeatureRecipe, RecipeError } from '../recipe/feature-recipe.ts';
import { filterInPlace, type Section } from '../../reference/float/filters.ts';
import type { Step } from '../recipe/steps.ts';

/** A one-section filter at a frequency that the rate must be able to hold. */
export function sectionFilter(
  name: string,
  hz: number,
  recipe: FeatureRecipe,
  design: (cyclesPerSample: number) => Section,
): Conditioner {
  if (hz >= recipe.sampleRate / 2) {
    throw new RecipeError(
      recipe,
      `its ${name} at ${hz} Hz is not below half of the rate of ${recipe.sampleRate} Hz. Drop the step, or raise sampleRate.`,
    );
  }
  const section = design(hz / recipe.sampleRate);
  return {
    plan: { kind: 'biquads', name, sections: [quantizeSection(section)] },
    float: (channels) => channels.map((samples) => filterInPlace(samples, section)),
  };
}

export function comesAfter(
  step: Step,
  earlier: Step['step'],
  { preprocessing }: FeatureRecipe,
): boolean {
  return preprocessing
    .slice(0, preprocessing.indexOf(step))
    .some((other) => other.step === earlier);
}

/** For steps that would take an electrode's offset for an artefact. */
export function requireDetrended(step: Step, recipe: FeatureRecipe): void {
  if (comesAfter(step, 'detrend', recipe)) return;
  throw new RecipeError(
    recipe,
    `${step.step} needs a signal without drift. Put a detrend step before it.`,
  );
}
