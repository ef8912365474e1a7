import { z } from 'zod';
import { count, name } from '../../codegen/plan/fields.ts';
import { recipeSchema } from '../recipes/schema.ts';

/** Where a model came from. It holds no path and no time, so that builds repeat. */
export const provenanceSchema = z.strictObject({
  toolVersion: name,
  recipe: recipeSchema,
  dataHash: name,
  synthetic: z.boolean(),
  seed: count,
  windows: count,
});

export type Provenance = z.infer<typeof provenanceSchema>;
