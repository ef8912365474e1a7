// The band-pass filters, FIR or Butterworth, that give a band's signal to time-domain features.

import { MAX_WINDOW_SAMPLES } from '../../../codegen/plan/fields.ts';
import { quantizeSection, quantizeTaps } from '../coefficients.ts';
import type { Source } from '../pipeline.ts';
import { type FeatureRecipe, RecipeError } from '../recipe/feature-recipe.ts';
import {
  butterworthBandPass,
  hammingBandPass,
  settlingSamples,
} from '../../reference/float/filter-design.ts';
import { convolveTail, filterSections } from '../../reference/float/filters.ts';
import type { Band, Part } from './feature.ts';

/** An IIR filter restarts before each window, early enough for its transient to decay to this. */
const TRANSIENT_LEFT = 1e-3;

export const WHOLE_WINDOW: Part = {
  part: 0,
  source: {
    plan: { kind: 'whole', name: 'unfiltered window' },
    leadSamples: 0,
    float: (window) => [window],
  },
};

function fir(band: Band, { sampleRate }: FeatureRecipe, taps: number): Source {
  const impulse = hammingBandPass(band.lowHz / sampleRate, band.highHz / sampleRate, taps);
  return {
    plan: { kind: 'fir', name: `${band.name} filter`, ...quantizeTaps(impulse) },
    leadSamples: impulse.length - 1,
    float: (window, withLead) => [convolveTail(withLead, impulse, window.length)],
  };
}

function butterworth({ name, lowHz, highHz }: Band, recipe: FeatureRecipe, order: number): Source {
  const { sampleRate } = recipe;
  const sections = butterworthBandPass(lowHz / sampleRate, highHz / sampleRate, order);
  const lead = settlingSamples(sections, TRANSIENT_LEFT);
  if (lead > MAX_WINDOW_SAMPLES) {
    throw new RecipeError(
      recipe,
      `the filter of the band ${name} takes ${lead} samples to settle, and the limit is ` +
        `${MAX_WINDOW_SAMPLES}. Widen the band, move it away from 0 Hz and half the rate, or lower the order.`,
    );
  }
  const rounded = Int32Array.from(sections.flatMap((section) => [...quantizeSection(section)]));
  return {
    plan: { kind: 'iir', name: `${name} filter`, sections: rounded, lead },
    leadSamples: lead,
    float: (window, withLead) => [
      filterSections(withLead.subarray(-(lead + window.length)), sections).subarray(lead),
    ],
  };
}

export function filteredBand(band: Band | undefined, recipe: FeatureRecipe): Part {
  if (!band) return WHOLE_WINDOW;
  const { sampleRate, bandFilter } = recipe;
  if (band.highHz >= sampleRate / 2) {
    throw new RecipeError(
      recipe,
      `the band ${band.name} reaches ${band.highHz} Hz, and its filter must end below half of the ` +
        `rate of ${sampleRate} Hz. Lower the band, or raise sampleRate.`,
    );
  }
  const source =
    bandFilter.kind === 'fir'
      ? fir(band, recipe, bandFilter.taps)
      : butterworth(band, recipe, bandFilter.order);
  return { part: 0, source };
}
