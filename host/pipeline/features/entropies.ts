import { LOG_FLOOR } from '../encoding.ts';
import type { Measure } from '../pipeline.ts';
import type { FeatureRecipe } from '../recipe/feature-recipe.ts';
import {
  differentialEntropy,
  piecewiseEntropy,
  rawEntropy,
} from '../../reference/float/entropies.ts';
import { requireWindow } from './feature.ts';

/** As in Khateeb 2021. */
const PIECES = 10;

export const DIFFERENTIAL_ENTROPY: Measure = {
  name: 'differential entropy',
  plan: { kind: 'differentialEntropy' },
  outputs: [{ name: 'differentialEntropy', encoding: 'linear' }],
  float: (part) => [differentialEntropy(part, 2 ** LOG_FLOOR)],
};

export const RAW_ENTROPY: Measure = {
  name: 'raw entropy',
  plan: { kind: 'rawEntropy' },
  outputs: [{ name: 'rawEntropy', encoding: 'signedLog' }],
  float: (part) => [rawEntropy(part)],
};

export function timeEntropy(recipe: FeatureRecipe): Measure {
  requireWindow(2 * PIECES, recipe, 'timeEntropy');
  return {
    name: 'time entropy',
    plan: { kind: 'piecewiseEntropy', pieces: PIECES },
    outputs: [{ name: 'timeEntropy', encoding: 'linear' }],
    float: (part) => [piecewiseEntropy(part, PIECES)],
  };
}
