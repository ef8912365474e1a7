import type { Recipe } from '../recipes/recipe.ts';
import { canonicalChannelName } from '../recordings/channels.ts';
import { InputError } from '../support/errors.ts';

/**
 * The user's choice, else the recipe's, else all that the data has. Those are sorted, so that the
 * order of a file's columns changes nothing.
 */
export function chooseChannels(
  recipe: Recipe,
  available: string[],
  requested?: string[],
): string[] {
  const chosen = (requested ?? recipe.channels)?.map(canonicalChannelName) ?? available.toSorted();
  const repeated = chosen.find((name, index) => chosen.indexOf(name) !== index);
  if (repeated) throw new InputError(`The channel ${repeated} is named twice. Name each once.`);
  return chosen;
}
