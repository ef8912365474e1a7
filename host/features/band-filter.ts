import { quantizeTaps } from '../pipeline/coefficients.ts';
import type { Recipe } from '../recipes/recipe.ts';
import { hammingBandPass } from '../reference/float/filter-design.ts';
import { convolveTail } from '../reference/float/filters.ts';
import type { Band, Part } from './feature.ts';

export function filteredBand(band: Band, { sampleRate, bandFilter }: Recipe): Part {
  const impulse = hammingBandPass(
    band.lowHz / sampleRate,
    band.highHz / sampleRate,
    bandFilter.taps,
  );
  return {
    part: 0,
    source: {
      plan: { kind: 'fir', name: `${band.name} filter`, ...quantizeTaps(impulse) },
      leadSamples: impulse.length - 1,
      float: (window, withLead) => [convolveTail(withLead, impulse, window.length)],
    },
  };
}
