// The ECG channel of a recipe: it is read so that the heartbeat can be cancelled, and gives no
// features.

import { type FeatureRecipe, RecipeError } from '../recipe/feature-recipe.ts';
import { canonicalChannelName } from '../../data/recordings/channels.ts';
import { InputError } from '../../support/errors.ts';
import { quoted } from '../../support/text/hints.ts';
import { type StepOf, stepSchema } from '../recipe/steps.ts';

function ecgStep({ preprocessing }: FeatureRecipe): StepOf<'cancelEcg'> | undefined {
  return preprocessing.find((step) => step.step === 'cancelEcg');
}

/** The recipe with a cancelEcg step for this channel. An existing step keeps its other settings. */
export function withEcg<Recipe extends FeatureRecipe>(recipe: Recipe, channel: string): Recipe {
  const present = ecgStep(recipe);
  const { data: step } = stepSchema.safeParse({ ...present, step: 'cancelEcg', channel });
  if (!step) {
    throw new InputError(
      `${quoted(channel)} is no channel's name. Give --ecg one that "eegforge inspect" lists.`,
    );
  }
  const steps = recipe.preprocessing;
  const at = steps.findIndex((other) => other === present || other.step === 'removeBlinks');
  return {
    ...recipe,
    preprocessing: steps.toSpliced(at < 0 ? steps.length : at, present ? 1 : 0, step),
  };
}

/** `electrodes` give features. `channels` are all that the plan reads: those, and then the ECG. */
export function splitChannels(
  recipe: FeatureRecipe,
  wanted: string[],
): { electrodes: string[]; channels: string[] } {
  const step = ecgStep(recipe);
  if (!step) return { electrodes: wanted, channels: wanted };
  const ecg = canonicalChannelName(step.channel);
  const electrodes = wanted.filter((name) => name.toLowerCase() !== ecg.toLowerCase());
  if (electrodes.length === 0) {
    throw new RecipeError(
      recipe,
      `its only channel, ${ecg}, is the ECG. Choose electrodes with --channels.`,
    );
  }
  return { electrodes, channels: [...electrodes, ecg] };
}
