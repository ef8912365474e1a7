// Empirical mode decomposition, which splits a window into intrinsic mode functions (IMFs).

import type { Source } from '../pipeline.ts';
import type { FeatureRecipe } from '../recipe/feature-recipe.ts';
import { intrinsicModes } from '../../reference/float/emd.ts';
import { type Band, octaveOf, type Part, requireBand } from './feature.ts';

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
