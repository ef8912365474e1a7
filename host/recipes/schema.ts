import { z } from 'zod';
import { ASYMMETRIES, type AsymmetryName } from '../features/asymmetry.ts';
import { FEATURES } from '../features/registry.ts';
import { modelSettingsSchema } from '../learning/registry.ts';
import { stepSchema } from '../preprocessing/steps.ts';

export const RECIPE_VERSION = 1;

const bandName = z
  .string()
  .regex(/^[A-Za-z][A-Za-z0-9]{0,31}$/, 'a band is named with letters and digits');

const featureGroup = z.strictObject({
  bands: z.array(bandName).min(1),
  names: z.array(z.enum(Object.keys(FEATURES))).min(1),
  asymmetry: z
    .enum(Object.keys(ASYMMETRIES) as AsymmetryName[])
    .optional()
    .describe('Compares each left electrode with its right partner.'),
});

export const recipeSchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(RECIPE_VERSION).default(RECIPE_VERSION),
  name: z.string().min(1).max(64),
  description: z.string().max(1000).default(''),
  sampleRate: z.int().min(16).max(4096).describe('In Hz. Recordings are resampled to it.'),
  windowSeconds: z.number().positive(),
  hopSeconds: z.number().positive(),
  channels: z
    .array(z.string().min(1))
    .min(1)
    .optional()
    .describe('Electrodes by name. By default, all that the data has.'),
  preprocessing: z.array(stepSchema).max(16).default([]),
  bands: z
    .record(bandName, z.tuple([z.number().min(0.05), z.number().positive()]))
    .describe('Edges in Hz.'),
  bandFilter: z
    .strictObject({ kind: z.literal('fir'), taps: z.int().min(9).max(1025) })
    .default({ kind: 'fir', taps: 65 }),
  features: z.array(featureGroup).min(1).max(64),
  model: modelSettingsSchema,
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
});
