import type { FeatureRecipe } from '../recipe/feature-recipe.ts';
import { canonicalChannelName } from '../../data/recordings/channels.ts';
import { InputError } from '../../support/errors.ts';

const LI_10 = 'Fp1 Fp2 F3 F4 F7 F8 FC5 FC6 FC1 FC2';
const LI_14 = `${LI_10} AF3 AF4 C3 C4`;
const LI_18 = `${LI_14} T7 T8 Fz Cz`;

/** The sets that Li 2018 compares. The last is all of DEAP's electrodes. */
const CHANNEL_SETS = new Map([
  ['li-10', LI_10],
  ['li-14', LI_14],
  ['li-18', LI_18],
  ['li-32', `${LI_18} CP5 CP6 CP1 CP2 P3 P4 P7 P8 PO3 PO4 O1 O2 Pz Oz`],
]);

function expand(name: string): string[] {
  return CHANNEL_SETS.get(name.trim().toLowerCase())?.split(' ') ?? [canonicalChannelName(name)];
}

/**
 * The channels that the user asked for, or else the recipe's, or else all that the data has. The
 * last are sorted, so that the order of a file's columns does not affect the model.
 */
export function chooseChannels(
  recipe: FeatureRecipe,
  available: string[],
  requested?: string[],
): string[] {
  const chosen = (requested ?? recipe.channels)?.flatMap(expand) ?? available.toSorted();
  const repeated = chosen.find((name, index) => chosen.indexOf(name) !== index);
  if (repeated) throw new InputError(`The channel ${repeated} is named twice. Name each once.`);
  return chosen;
}
