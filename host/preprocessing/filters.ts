import { quantizeSection } from '../pipeline/coefficients.ts';
import type { Conditioner } from '../pipeline/pipeline.ts';
import { type Recipe, RecipeError } from '../recipes/recipe.ts';
import { filterSections, type Section } from '../reference/float/filters.ts';

/** A one-section filter at a frequency that the rate must be able to hold. */
export function sectionFilter(
  name: string,
  hz: number,
  recipe: Recipe,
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
    float: (channels) => channels.map((samples) => filterSections(samples, [section])),
  };
}
