// The db4 discrete wavelet transform, whose detail levels stand for frequency bands.

import { quantizeTaps } from '../coefficients.ts';
import type { Source } from '../pipeline.ts';
import { type FeatureRecipe, RecipeError } from '../recipe/feature-recipe.ts';
import { windowSamples } from '../recipe/timing.ts';
import { DB4_HIGH_PASS, DB4_LOW_PASS, waveletDetails } from '../../reference/float/wavelet.ts';
import { type Band, octaveOf, type Part, requireBand } from './feature.ts';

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
