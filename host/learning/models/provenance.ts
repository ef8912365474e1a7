import { z } from 'zod';
import { count, name } from '../../../codegen/plan/fields.ts';
import { recipeSchema } from '../recipes/recipe.ts';

/** Where a model came from. It holds no path and no time, so that builds repeat. */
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
      /** Of the module that the budget and the bytes count. */
      flavour: z.enum(['accelerated', 'portable']),
      bytes: count,
      method: z.string(),
      /** The split of the training windows that chose the method. */
      validation: name,
    })
    .optional(),
});

export type Provenance = z.infer<typeof provenanceSchema>;
