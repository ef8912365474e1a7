// The sources, which give a band's signal to the measures: a FIR or Butterworth filter, a detail
// level of the db4 wavelet transform, or an intrinsic mode function (IMF).

import { MAX_WINDOW_SAMPLES } from '../../../codegen/plan/fields.ts';
import { quantizeSection, quantizeTaps } from '../coefficients.ts';
import type { Source } from '../pipeline.ts';
import { type FeatureRecipe, RecipeError } from '../recipe/feature-recipe.ts';
import {
  butterworthBandPass,
  hammingBandPass,
  settlingSamples,
} from '../../reference/float/filter-design.ts';
import {
  convolveTail,
  DB4_HIGH_PASS,
  DB4_LOW_PASS,
  filterSections,
  waveletDetails,
} from '../../reference/float/filters.ts';
import { type Band, type Part, requireBand } from './feature.ts';
import { windowSamples } from '../recipe/timing.ts';
import { intrinsicModes } from '../../reference/float/emd.ts';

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

/** The octave that holds the band's centre. Octave 0 is the one just below half the sample rate. */
function octaveOf({ lowHz, highHz }: Band, sampleRate: number): number {
  return Math.floor(Math.log2(sampleRate / 2 / Math.sqrt(lowHz * highHz)));
}

const db4: Source = {
  plan: {
    kind: 'wavelet',
    name: 'wavelet level',
    lowPass: quantizeTaps(DB4_LOW_PASS, 15).taps,
    highPass: quantizeTaps(DB4_HIGH_PASS, 15).taps,
  },
  leadSamples: 0,
  float: waveletDetails,
};

export function waveletLevel(wanted: Band | undefined, recipe: FeatureRecipe): Part {
  const band = requireBand(wanted, recipe, 'a wavelet feature');
  const part = octaveOf(band, recipe.sampleRate);
  // In a shorter window, every coefficient of the level has edge effects. PyWavelets has the same
  // limit.
  const shortest = (DB4_LOW_PASS.length - 1) * 2 ** (part + 1);
  if (windowSamples(recipe) < shortest) {
    throw new RecipeError(
      recipe,
      `the band ${band.name} is wavelet level ${part + 1}, which needs a window of ${shortest} ` +
        `samples, and the window has ${windowSamples(recipe)}. Raise windowSeconds, or drop the band.`,
    );
  }
  return { source: db4, part };
}

/** Sifting iterations are limited, so that a window has a known worst-case cost. */
const MAX_SIFTS = 6;

/** Sifting ends once the mean envelope has under 5% of the signal's energy. */
const STOP_RATIO = 20;

const decomposition: Source = {
  plan: { kind: 'modes', name: 'IMF', maxSifts: MAX_SIFTS, stopRatio: STOP_RATIO },
  leadSamples: 0,
  float: (window) => intrinsicModes(window, MAX_SIFTS, STOP_RATIO),
};

/** The mode that stands for a band. Each mode holds roughly the octave below the previous one. */
export function intrinsicMode(wanted: Band | undefined, recipe: FeatureRecipe): Part {
  const band = requireBand(wanted, recipe, 'an IMF feature');
  return { source: decomposition, part: octaveOf(band, recipe.sampleRate) };
}
