// Band power from averaged spectra: by short-time Fourier transform, or by Welch's method.

import { twiddles } from '../coefficients.ts';
import { VALUE_ONE } from '../encoding.ts';
import type { Measure } from '../pipeline.ts';
import { type FeatureRecipe, RecipeError } from '../recipe/feature-recipe.ts';
import { windowSamples } from '../recipe/timing.ts';
import { hann, meanSpectrum, segmentCount } from '../../reference/float/spectrum.ts';
import { energy } from '../../reference/float/statistics.ts';
import { WHOLE_WINDOW } from './sources.ts';
import { type Feature, requireBand } from './feature.ts';

interface Method {
  name: string;
  segmentSeconds: number;
  overlap: number;
}

/** The FFT bins from `first` up to, but not including, `end`. */
interface BinRange {
  band: string;
  first: number;
  end: number;
}

/** The power of two nearest to the method's length, within the window. */
function segmentSamples({ segmentSeconds }: Method, recipe: FeatureRecipe): number {
  const wanted = Math.round(Math.log2(segmentSeconds * recipe.sampleRate));
  return 2 ** Math.min(wanted, Math.floor(Math.log2(windowSamples(recipe))));
}

function binRanges({ bands, sampleRate }: FeatureRecipe, size: number): BinRange[] {
  const binAt = (hz: number): number => Math.min(Math.ceil((hz * size) / sampleRate), size / 2);
  return Object.entries(bands)
    .map(([band, [lowHz, highHz]]) => ({ band, first: binAt(lowHz), end: binAt(highHz) }))
    .filter(({ first, end }) => first < end);
}

/** Outputs every band of the recipe, since summing bins costs little beside the FFTs. */
function measureOf(method: Method, ranges: BinRange[], size: number, samples: number): Measure {
  const taper = hann(size);
  const hop = size * (1 - method.overlap);
  // The integer FFT scales its bins by 2^15 / size.
  const divisor = (2 ** 29 * energy(taper) * segmentCount(samples, size, hop)) / size;
  return {
    name: method.name,
    plan: {
      kind: 'bandPower',
      name: method.name,
      taper: Int16Array.from(taper, (weight) => Math.min(Math.round(weight * 2 ** 15), 32767)),
      twiddles: twiddles(size),
      hop,
      bins: Int16Array.from(ranges.flatMap(({ first, end }) => [first, end - first])),
      logDivisor: Math.round(Math.log2(divisor) * VALUE_ONE),
    },
    outputs: ranges.map(({ band }) => ({ name: `${band}.${method.name}`, encoding: 'log' })),
    float(part) {
      const powers = meanSpectrum(part, taper, hop);
      return ranges.map(({ first, end }) => powers.subarray(first, end).reduce((a, b) => a + b));
    },
  };
}

function bandPower(method: Method): Feature {
  return (wanted, recipe) => {
    const { name } = requireBand(wanted, recipe, method.name);
    const size = segmentSamples(method, recipe);
    const ranges = binRanges(recipe, size);
    const output = ranges.findIndex(({ band }) => band === name);
    if (output < 0) {
      throw new RecipeError(
        recipe,
        `the frequencies of ${method.name} are ${recipe.sampleRate / size} Hz apart, and none lies ` +
          `in the band ${name}. Widen the band.`,
      );
    }
    const measure = measureOf(method, ranges, size, windowSamples(recipe));
    return { ...WHOLE_WINDOW, measure, output };
  };
}

export const STFT_POWER = bandPower({ name: 'stftPower', segmentSeconds: 1, overlap: 0 });
export const WELCH_POWER = bandPower({ name: 'welchPower', segmentSeconds: 2, overlap: 0.5 });
