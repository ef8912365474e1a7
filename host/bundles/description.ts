// What a board says of its model, so that its predictions can be read with no bundle at hand.

import { z } from 'zod';
import { type Plan, type Target, targetSchema } from '../../codegen/plan/plan.ts';
import { QUADRANTS } from '../learning/target-names.ts';
import { RATING_ONE } from '../pipeline/encoding.ts';
import { DeviceError } from '../support/errors.ts';

/** Not strict: a later version may add keys. */
const descriptionSchema = z.object({
  version: z.literal(1),
  recipe: z.string(),
  synthetic: z.boolean(),
  windowSeconds: z.number(),
  hopSeconds: z.number(),
  targets: z.array(targetSchema),
});

export type Description = z.infer<typeof descriptionSchema>;

export function encodeDescription(plan: Plan, synthetic: boolean): Uint8Array {
  const description: Description = {
    version: 1,
    recipe: plan.recipe,
    synthetic,
    windowSeconds: plan.windowSamples / plan.sampleRate,
    hopSeconds: plan.hopSamples / plan.sampleRate,
    targets: plan.targets,
  };
  return new TextEncoder().encode(JSON.stringify(description));
}

export function decodeDescription(bytes: Uint8Array, port: string): Description {
  try {
    return descriptionSchema.parse(JSON.parse(new TextDecoder().decode(bytes)));
  } catch {
    throw new DeviceError(
      `The model on ${port} describes itself in a way that this eegforge cannot read. Update eegforge, or flash the board again.`,
    );
  }
}

/** Ratings on the dataset's scale and classes by name; valence with arousal also as a quadrant. */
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
