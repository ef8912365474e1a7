// A single tree, additive regression and a random forest are all sums over trees.

import { z } from 'zod';
import { int32s } from '../../plan/fields.ts';

/**
 * There are sums target by target: one for a rating, or one for each class. Each tree adds its
 * leaf's value to one of them. A rating is clamp(base + round(sum * gain / 2^24), 0, 2^14), and a
 * class is the one with the largest sum, the lower on a tie.
 */
export const treesSchema = z.strictObject({
  kind: z.literal('trees'),
  /**
   * Trees in preorder, as words. A branch is two: input * 256 + threshold, then the index of its
   * right child; an input byte at or below the threshold goes left, to the next node. A leaf is
   * one: bit 31 set, the index of its sum in bits 16 to 30, and a signed value in bits 0 to 15.
   */
  nodes: int32s,
  /** The index of each tree's first word. At most 65,535 trees, so that a sum fits 32 bits. */
  roots: int32s,
  /** One of each for every target. A class target ignores them. */
  bases: int32s,
  gains: int32s,
});

export type TreesPlan = z.infer<typeof treesSchema>;
