// Turns each preprocessing step of a recipe into a conditioner, which cleans the stream before it
// is cut into windows.

import type { Conditioner } from '../pipeline.ts';
import { type FeatureRecipe, RecipeError } from '../recipe/feature-recipe.ts';
import { butterworthHighPass, notchSection } from '../../reference/float/filter-design.ts';

import type { Step, StepOf } from '../recipe/steps.ts';
import { removeMean, thresholdWavelet, cancelReference } from '../../reference/float/artefacts.ts';
import { toHistoryUnits } from '../encoding.ts';
import { quantizeSection } from '../coefficients.ts';
import { filterInPlace, type Section } from '../../reference/float/filters.ts';

type Design<OneStep> = (step: OneStep, recipe: FeatureRecipe, electrodes: number) => Conditioner;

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

function averageReference(recipe: FeatureRecipe, electrodes: number): Conditioner {
  if (electrodes < 2) {
    throw new RecipeError(
      recipe,
      'the average reference of a single electrode is always zero. Choose more with --channels, or drop the step averageReference.',
    );
  }
  return {
    plan: { kind: 'average', name: 'average reference', electrodes },
    float: (channels) => [
      ...removeMean(channels.slice(0, electrodes)),
      ...channels.slice(electrodes),
    ],
  };
}

/**
 * The span of the blink wavelet. Its approximation holds about 0 to 4 Hz, and its detail 4 to 8 Hz,
 * which is most of a blink.
 */
const SPAN_SECONDS = 1 / 16;

const blinkRemover: Design<StepOf<'removeBlinks'>> = (step, recipe, electrodes) => {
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
};

/** A single biquad at `hz`, which must be below half the sample rate. */
function sectionFilter(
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

function comesAfter(step: Step, earlier: Step['step'], { preprocessing }: FeatureRecipe): boolean {
  return preprocessing
    .slice(0, preprocessing.indexOf(step))
    .some((other) => other.step === earlier);
}

/** For steps that would mistake an electrode's DC offset for an artefact. */
function requireDetrended(step: Step, recipe: FeatureRecipe): void {
  if (comesAfter(step, 'detrend', recipe)) return;
  throw new RecipeError(
    recipe,
    `${step.step} needs a signal without drift. Put a detrend step before it.`,
  );
}

const ecgCanceller: Design<StepOf<'cancelEcg'>> = (step, recipe, electrodes) => {
  requireDetrended(step, recipe);
  if (comesAfter(step, 'cancelEcg', recipe))
    throw new RecipeError(recipe, 'it has cancelEcg twice. Keep one.');
  if (comesAfter(step, 'removeBlinks', recipe)) {
    throw new RecipeError(
      recipe,
      'removeBlinks delays the electrodes against the ECG. Put cancelEcg before it.',
    );
  }
  const { taps } = step;
  const memoryBits = Math.round(Math.log2(step.adaptSeconds * recipe.sampleRate));
  return {
    plan: { kind: 'cancel', name: 'ECG cancelling', electrodes, taps, memoryBits },
    float: (channels) =>
      channels.map((samples, at) =>
        at < electrodes
          ? cancelReference(samples, channels[electrodes], taps, 2 ** memoryBits)
          : samples,
      ),
  };
};
