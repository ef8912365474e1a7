import type { Conditioner } from '../pipeline.ts';
import type { FeatureRecipe } from '../recipe/feature-recipe.ts';
import { butterworthHighPass, notchSection } from '../../reference/float/filter-design.ts';
import { averageReference } from './average.ts';
import { blinkRemover } from './blinks.ts';
import { ecgCanceller } from './ecg.ts';
import { sectionFilter } from './filters.ts';
import type { Step } from '../recipe/steps.ts';

export function conditionerFor(step: Step, recipe: FeatureRecipe, electrodes: number): Conditioner {
  switch (step.step) {
    case 'detrend':
      return sectionFilter('detrend', step.cutoffHz, recipe, butterworthHighPass);
    case 'notch':
      return sectionFilter('notch', step.hz, recipe, (frequency) =>
        notchSection(frequency, step.quality),
      );
    case 'averageReference':
      return averageReference(recipe, electrodes);
    case 'cancelEcg':
      return ecgCanceller(step, recipe, electrodes);
    case 'removeBlinks':
      return blinkRemover(step, recipe, electrodes);
  }
}
