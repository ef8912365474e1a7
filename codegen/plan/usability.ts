// Whether a prediction is usable, and if not, why. docs/reference/usable.md explains each reason.

import { z } from 'zod';
import { count, positive } from './fields.ts';

/**
 * In the order of their bits. The first three have the bits of the quality flags that cause them.
 * A module never sets `off`: the firmware adds it, from the front end.
 */
export const REASONS = [
  'flat',
  'railed',
  'mains',
  'bridged',
  'unrelated',
  'amplitude',
  'novelty',
  'uncalibrated',
  'off',
] as const;

export type Reason = (typeof REASONS)[number];

/** What a module measures of a window's signal, in the order of its output record. */
export const SIGNAL_CHECKS = ['closest', 'amplitude', 'humming'] as const;

/** The limits that a usable window keeps within. Levels are in input counts. */
export const limitsSchema = z.strictObject({
  /** Two electrodes are bridged if their sketches differ by less than this in every sample. */
  bridged: count,
  /**
   * Electrodes on one head share much of their signal. They are unrelated if even the closest two
   * differ by this multiple of the amplitude, in Q8. With 0, that is not checked.
   */
  unrelated: count.max(1024),
  /** The range of the amplitude: the mean magnitude of the largest electrode's sketch. */
  quiet: count,
  loud: count,
  /** The most electrodes that may have the `mains` flag. */
  humming: count,
  /** In Q8. */
  novelty: count,
});

export type Limits = z.infer<typeof limitsSchema>;

export const usabilitySchema = z.strictObject({
  /**
   * Electrodes are compared on a sketch of 16 samples of the filtered window, which costs far less
   * than all. Sample i of it is the window's sample i · sketchStride, wrapping around.
   */
  sketchStride: positive,
  limits: limitsSchema,
});
