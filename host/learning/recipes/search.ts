// The part of a recipe that lists alternatives to its own features and model.

import { z } from 'zod';
import { featureName } from '../../pipeline/recipe/feature-recipe.ts';
import { modelSettingsSchema } from '../learners/registry.ts';

const MAX_ALTERNATIVES = 16;

export const searchSchema = z
  .strictObject({
    features: z
      .array(z.array(featureName).min(1))
      .max(MAX_ALTERNATIVES)
      .default([])
      .describe("Subsets of the recipe's features to try, each a list of the names to keep."),
    models: z
      .array(modelSettingsSchema)
      .max(MAX_ALTERNATIVES)
      .default([])
      .describe("Models to try beside the recipe's own."),
    standardErrors: z
      .number()
      .min(0)
      .default(2)
      .describe("How far an alternative must beat the recipe's own features and model by."),
  })
  .describe(
    'Tries each set of features with each model, on people, sessions or trials held out of the training windows.',
  );
