import { toHistoryUnits } from '../encoding.ts';
import type { Conditioner } from '../pipeline.ts';
import type { FeatureRecipe } from '../recipe/feature-recipe.ts';
import { thresholdWavelet } from '../../reference/float/artefacts.ts';
import { requireDetrended } from './filters.ts';
import type { StepOf } from '../recipe/steps.ts';

/** The approximation then holds about 0 to 4 Hz, and the detail 4 to 8 Hz: most of a blink. */
const SPAN_SECONDS = 1 / 16;

export function blinkRemover(
  step: StepOf<'removeBlinks'>,
  recipe: FeatureRecipe,
  electrodes: number,
): Conditioner {
  requireDetrended(step, recipe);
  const spanBits = Math.round(Math.log2(SPAN_SECONDS * recipe.sampleRate));
  const threshold = toHistoryUnits(step.thresholdMicrovolts);
  return {
    plan: { kind: 'threshold', name: 'blink removal', electrodes, spanBits, threshold },
    float: (channels) =>
      channels.map((samples, at) =>
        at < electrodes
          ? thresholdWavelet(samples, 2 ** spanBits, step.thresholdMicrovolts)
          : samples,
      ),
  };
}
