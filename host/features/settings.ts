// The part of a recipe that says which features to compute.

import { z } from 'zod';
import { stepSchema } from '../preprocessing/steps.ts';
import { ASYMMETRIES, type AsymmetryName } from './asymmetry.ts';
import { FEATURES } from './registry.ts';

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
  keep: z
    .array(z.string())
    .min(1)
    .optional()
    .describe('Only these of the columns, by their full names, such as F3.alpha.activity.'),
});

export const featureGroups = z.array(featureGroup).min(1).max(64);

export const featureSettings = {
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
  features: featureGroups,
};
