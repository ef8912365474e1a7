// The settings of the signal-quality check. It judges the unfiltered input in consecutive
// intervals, called looks, and flags a window with the faults of the latest looks. Levels are in
// the units of the sample history, except for `mains`.

import { z } from 'zod';
import { count, positive, shift } from './fields.ts';

export const qualitySchema = z.strictObject({
  /** How many channels, from the first, carry EEG. Only these are checked. */
  electrodes: positive,
  lookSamples: positive.max(2048),
  /** For how many looks a fault keeps its flag raised. */
  heldLooks: positive.max(0xffff),
  /** Two one-pole low-pass filters in series have time constants of 2^bits samples. */
  fastBits: shift,
  slowBits: shift,
  /** The Goertzel coefficient, 2 cos(w) in Q29, of each mains frequency. */
  tones: z.tuple([z.int32(), z.int32()]),
  /** The largest harmless amplitude of mains hum, in 2^9 units of the history. */
  mains: count,
  /** A look whose range is at most `flat` is flat, or railed if its level reaches `rail`. */
  flat: count,
  rail: count,
  /** A look whose range reaches `clipRange` is railed if `clipSamples` lie at one extreme. */
  clipRange: count,
  clipSamples: count,
  /** The largest harmless difference between the outputs of the two low-pass filters. */
  movement: count,
});
