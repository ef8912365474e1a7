import type { Target } from '../../../codegen/plan/plan.ts';
import { type Description, namePredictions } from '../../device/bundles/description.ts';
import { qualityFlags } from '../../pipeline/features/quality.ts';
import { STATES } from '../../learning/target-names.ts';
import { NOVELTY_ONE, RATING_ONE } from '../../pipeline/encoding.ts';
import type { Prediction } from './events.ts';
import { STATE_CUTS } from './display-text.ts';

type Interpretation = Pick<Prediction, 'values' | 'quality' | 'saturated' | 'novelty'>;

/** One of the nine states, for a model that rates valence and arousal. */
function stateOf(targets: Target[], words: Int32Array): { state?: string } {
  const [valence, arousal] = ['valence', 'arousal'].map((rating) => {
    const at = targets.findIndex(({ name, kind }) => name === rating && kind === 'rating');
    return at < 0 ? undefined : STATE_CUTS.filter((cut) => words[at] / RATING_ONE > cut).length;
  });
  if (valence === undefined || arousal === undefined) return {};
  return { state: STATES[3 * valence + arousal] };
}

export function interpretPrediction(
  model: Description,
  channels: string[],
  words: Int32Array,
): Interpretation {
  return {
    values: { ...namePredictions(model.targets, words), ...stateOf(model.targets, words) },
    quality: qualityFlags(words.subarray(model.qualityAt), channels),
    saturated: words[model.saturatedAt],
    novelty: Number((words[model.noveltyAt] / NOVELTY_ONE).toFixed(2)),
  };
}
