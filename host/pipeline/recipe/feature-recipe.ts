// The part of a recipe that says which features to compute. The whole recipe, with its model and
// targets, is in learning/recipes/.

import { z } from 'zod';
import { InputError } from '../../support/errors.ts';
import { stepSchema } from './steps.ts';
import { qualitySettings } from './quality.ts';

const FEATURE_NAMES = [
  'activity',
  'mobility',
  'complexity',
  'spectralEntropy',
  'differentialEntropy',
  'timeEntropy',
  'oscillation',
  'higuchi',
  'stftPower',
  'welchPower',
  'waveletEnergy',
  'waveletEntropy',
  'waveletRawEntropy',
  'imfEnergy',
  'imfEntropy',
] as const;
const ASYMMETRY_NAMES = ['differential', 'rational'] as const;
const MAX_BANDS = 64;

export const featureName = z.enum(FEATURE_NAMES);

const bandName = z
  .string()
  .regex(/^[A-Za-z][A-Za-z0-9]{0,31}$/, 'a band is named with letters and digits');

const featureGroup = z.strictObject({
  bands: z
    .array(bandName)
    .min(1)
    .optional()
    .describe('The bands to compute the features in. Without any, they use the unfiltered window.'),
  names: z.array(featureName).min(1),
  asymmetry: z
    .enum(ASYMMETRY_NAMES)
    .optional()
    .describe('Compares each left electrode with its right partner.'),
  keep: z
    .array(z.string())
    .min(1)
    .optional()
    .describe(
      'Keeps only these features of the group, by their full names, such as F3.alpha.activity.',
    ),
});

export const featureGroups = z.array(featureGroup).min(1).max(64);

export const featureSettings = {
  channels: z
    .array(z.string().min(1))
    .min(1)
    .optional()
    .describe(
      'Electrodes by name, or the sets li-10, li-14, li-18 and li-32. By default, all that the data has.',
    ),
  preprocessing: z.array(stepSchema).max(16).default([]),
  bands: z
    .record(bandName, z.tuple([z.number().min(0.05), z.number().positive()]))
    .refine((bands) => Object.keys(bands).length <= MAX_BANDS, `at most ${MAX_BANDS} bands`)
    .default({})
    .describe('The lower and upper edge of each named band, in Hz.'),
  bandFilter: z
    .discriminatedUnion('kind', [
      z.strictObject({ kind: z.literal('fir'), taps: z.int().min(9).max(1025) }),
      z.strictObject({ kind: z.literal('butterworth'), order: z.int().min(1).max(6).default(3) }),
    ])
    .default({ kind: 'fir', taps: 65 }),
  features: featureGroups,
  quality: qualitySettings.optional(),
};

export type FeatureName = (typeof FEATURE_NAMES)[number];
export type AsymmetryName = (typeof ASYMMETRY_NAMES)[number];
export type FeatureGroup = z.infer<typeof featureGroup>;

export interface FeatureRecipe extends z.infer<z.ZodObject<typeof featureSettings>> {
  name: string;
  sampleRate: number;
  windowSeconds: number;
  hopSeconds: number;
  /** Targets with a model of their own may ask for more features. */
  overrides?: { features?: FeatureGroup[] }[];
  smoothingWindows: number;
}

/** A recipe that is well formed but cannot work. */
export class RecipeError extends InputError {
  constructor(
    readonly recipe: FeatureRecipe,
    reason: string,
  ) {
    super(`The recipe ${recipe.name} cannot work: ${reason}`);
  }
}
