import type { Target } from '../../../codegen/plan/plan.ts';
import type { Description } from '../../device/bundles/description.ts';
import { qualityBits, qualityFlags } from '../../pipeline/features/quality.ts';
import { reasonNames } from '../../pipeline/features/usability.ts';
import { LOST_BITS } from '../../reference/integer/usability.ts';
import { STATES, QUADRANTS } from '../../learning/target-names.ts';
import { NOVELTY_ONE, RATING_ONE } from '../../pipeline/encoding.ts';
import type { Prediction } from './events.ts';
import { STATE_CUTS } from './display-text.ts';

type Interpretation = Pick<
  Prediction,
  'values' | 'usable' | 'reasons' | 'quality' | 'saturated' | 'novelty'
>;

/** Turns prediction words into ratings on the dataset's scale, class names and a quadrant. */
export function namePredictions(
  targets: Target[],
  words: ArrayLike<number>,
): Record<string, number | string> {
  const named: Record<string, number | string> = {};
  const high = new Map<string, number>();
  targets.forEach((target, index) => {
    if (target.kind === 'class') {
      named[target.name] = target.labels[words[index]];
      high.set(target.name, words[index]);
    } else {
      const rating = target.min + (words[index] / RATING_ONE) * (target.max - target.min);
      named[target.name] = Number(rating.toFixed(3));
      high.set(target.name, Number(rating > target.threshold));
    }
  });
  const [valence, arousal] = [high.get('valence'), high.get('arousal')];
  if (valence !== undefined && arousal !== undefined)
    named.quadrant = QUADRANTS[2 * valence + arousal];
  return named;
}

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
  addedReasons = 0,
): Interpretation {
  const flags = words.subarray(model.qualityAt);
  // A model from before 0.3.0 has only its quality flags.
  const ownReasons =
    model.reasonsAt === undefined
      ? channels.reduce((all, _, channel) => all | qualityBits(flags, channel), 0) & LOST_BITS
      : words[model.reasonsAt];
  const reasons = ownReasons | addedReasons;
  return {
    values: { ...namePredictions(model.targets, words), ...stateOf(model.targets, words) },
    usable: reasons === 0,
    reasons: reasonNames(reasons),
    quality: qualityFlags(flags, channels),
    saturated: words[model.saturatedAt],
    novelty: Number((words[model.noveltyAt] / NOVELTY_ONE).toFixed(2)),
  };
}
