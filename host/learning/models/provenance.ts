// Where a model came from. It holds no path and no time, so that builds are reproducible.

import { z } from 'zod';
import { count, name } from '../../../codegen/plan/fields.ts';
import { recipeSchema } from '../recipes/recipe.ts';

export const provenanceSchema = z.strictObject({
  toolVersion: name,
  recipe: recipeSchema,
  dataHash: name,
  synthetic: z.boolean(),
  seed: count,
  windows: count,
  /** Present where the whole model was over its budget. */
  shrunk: z
    .strictObject({
      flashBudget: count,
      /** The module that `flashBudget` and `bytes` apply to. */
      flavour: z.enum(['accelerated', 'portable']),
      bytes: count,
      method: z.string(),
      /** The split of the training windows that chose the method. */
      validation: name,
    })
    .optional(),
});

export type Provenance = z.infer<typeof provenanceSchema>;
