// A recipe is data: preprocessing, bands, window, features, model and targets.

import { z } from 'zod';
import { MAX_SMOOTHING_WINDOWS } from '../../../codegen/plan/fields.ts';
import { featureGroups, featureSettings } from '../../pipeline/recipe/feature-recipe.ts';
import { modelSettingsSchema } from '../learners/registry.ts';
import { searchSchema } from './search.ts';
import { selectionSchema } from './selection.ts';
import { calibrationSchema } from '../calibration/baseline.ts';

export const RECIPE_VERSION = 1;

const override = z.strictObject({
  targets: z
    .array(z.enum(['valence', 'arousal', 'dominance', 'quadrant', 'state', 'label']))
    .min(1),
  features: featureGroups
    .optional()
    .describe("The features for these targets. By default, the recipe's own."),
  model: modelSettingsSchema,
});

export const recipeSchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(RECIPE_VERSION).default(RECIPE_VERSION),
  name: z.string().min(1).max(64),
  description: z.string().max(1000).default(''),
  sampleRate: z.int().min(16).max(4096).describe('In Hz. Recordings are resampled to it.'),
  windowSeconds: z.number().positive(),
  hopSeconds: z.number().positive(),
  ...featureSettings,
  calibration: calibrationSchema.optional(),
  selection: selectionSchema.optional(),
  model: modelSettingsSchema,
  search: searchSchema.optional(),
  overrides: z
    .array(override)
    .max(4)
    .optional()
    .describe(
      'Gives some targets a model of their own. If several overrides name a target, the first applies.',
    ),
  targets: z
    .strictObject({
      as: z.enum(['exact', 'highLow', 'quadrant', 'states']).default('exact'),
      threshold: z
        .number()
        .gt(1)
        .lt(9)
        .default(5)
        .describe('A rating above this, on a scale of 1 to 9, is high.'),
    })
    .prefault({}),
  smoothingWindows: z
    .int()
    .min(1)
    .max(MAX_SMOOTHING_WINDOWS)
    .default(1)
    .describe('Reports the mean rating, or the commonest class, of this many latest windows.'),
});

export type Recipe = z.infer<typeof recipeSchema>;
