// The JSON description stored in an image, which lets a host interpret a board's predictions
// without the bundle.

import { z } from 'zod';
import { type Plan, targetSchema } from '../../../codegen/plan/plan.ts';
import { recordLayout } from '../../../codegen/plan/record.ts';
import { sourcesOf } from '../../learning/heads/head-plans.ts';
import type { Provenance } from '../../learning/models/provenance.ts';
import { DeviceError } from '../../support/errors.ts';
import { calibrationSchema } from '../../learning/calibration/baseline.ts';

const words = z.array(z.int32());

/** Not strict: a later version may add keys. */
const descriptionSchema = z.object({
  version: z.literal(1),
  recipe: z.string(),
  synthetic: z.boolean(),
  windowSeconds: z.number(),
  hopSeconds: z.number(),
  targets: z.array(targetSchema),
  calibration: calibrationSchema.optional(),
  /** Positions in the output record, in words. */
  saturatedAt: z.int(),
  noveltyAt: z.int(),
  qualityAt: z.int(),
  /** Absent if the model was trained before 0.3.0. */
  reasonsAt: z.int().optional(),
  valuesAt: z.int(),
  heads: z.array(
    z.object({
      targets: z.array(z.int()),
      /** For each calibrated input: the index of its feature value, its centre and its gain. */
      relative: z.object({ sources: words, centres: words, gains: words }).optional(),
      /** Where a KNN's inputs are in the record. Enrolment stores those bytes as a new row. */
      row: z.object({ at: z.int(), bytes: z.int() }).optional(),
    }),
  ),
});

export type Description = z.infer<typeof descriptionSchema>;

export function describeModel(plan: Plan, { recipe, synthetic }: Provenance): Description {
  const { saturatedAt, noveltyAt, qualityAt, reasonsAt, valuesAt, heads } = recordLayout(plan);
  return {
    version: 1,
    recipe: plan.recipe,
    synthetic,
    windowSeconds: plan.windowSamples / plan.sampleRate,
    hopSeconds: plan.hopSamples / plan.sampleRate,
    targets: plan.targets,
    calibration: recipe.calibration,
    saturatedAt,
    noveltyAt,
    qualityAt,
    reasonsAt: plan.usability && reasonsAt,
    valuesAt,
    heads: plan.heads.map((head, index) => ({
      targets: head.targets,
      relative: head.relative && {
        sources: sourcesOf(head),
        centres: [...head.relative.centres],
        gains: [...head.relative.gains],
      },
      row:
        head.model.kind === 'knn'
          ? { at: heads[index].modelInputsAt, bytes: heads[index].modelInputCount }
          : undefined,
    })),
  };
}

export function encodeDescription(description: Description): Uint8Array {
  return new TextEncoder().encode(JSON.stringify(description));
}

export function decodeDescription(bytes: Uint8Array, port: string): Description {
  try {
    return descriptionSchema.parse(JSON.parse(new TextDecoder().decode(bytes)));
  } catch {
    throw new DeviceError(
      `The model on ${port} has a description that this eegforge cannot read. Update eegforge, or flash the board again.`,
    );
  }
}
