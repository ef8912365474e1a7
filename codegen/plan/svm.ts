// Support vector machines with a polynomial or a Gaussian kernel. A linear SVM is a network.

import { z } from 'zod';
import { bytes, count, int16s, positive } from './fields.ts';

/** The SVM's kernel function, in Q16, of the input bytes x and a support vector's bytes v. */
const similarity = z.discriminatedUnion('kind', [
  /**
   * base = round(sum((x - 128)(v - 128)) * gain / 2^16) + offset, in Q16. It is raised to the
   * degree by Q16 multiplications that round down. Every step saturates to 32 bits.
   */
  z.strictObject({
    kind: z.literal('polynomial'),
    gain: count,
    offset: z.int32(),
    degree: positive.max(8),
  }),
  /** 2^-t, where t = round(sum((x - v)^2) * gain / 2^16) is in Q16. */
  z.strictObject({ kind: z.literal('gaussian'), gain: count }),
]);

/** One SVM. Its Q16 decision is floor(sum(coefficient * similarity) / 2^shift) + bias, saturated. */
const machine = z.strictObject({
  /** An index into the head's targets. Each target has one or more machines, listed together. */
  target: count,
  /** One coefficient for every support vector. */
  coefficients: int16s,
  shift: z.int().min(0).max(40),
  bias: z.int32(),
  /**
   * A decision above zero votes for the first class, and any other for the second; most votes
   * win, the lower class on a tie. Without classes, the decision is the target's rating.
   */
  classes: z.tuple([count, count]).optional(),
});

export const svmSchema = z.strictObject({
  kind: z.literal('svm'),
  similarity,
  /** One byte for each input, vector after vector. From 1 to 65,535 vectors. */
  vectors: bytes,
  machines: z.array(machine).min(1).max(1024),
});

export type SvmPlan = z.infer<typeof svmSchema>;
