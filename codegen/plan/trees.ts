// A single tree, additive regression and a random forest are all sums over trees.

import { z } from 'zod';
import { int32s } from './fields.ts';

/**
 * A rating has one sum, and a class target one for each class. Each tree adds the value of its leaf
 * to one sum. A rating is clamp(base + round(sum * gain / 2^24), 0, 2^14). The class with the
 * largest sum is predicted, the lower on a tie.
 */
export const treesSchema = z.strictObject({
  kind: z.literal('trees'),
  /**
   * The trees in preorder. A branch is two words: input * 256 + threshold, then the index of its
   * right child; an input byte at or below the threshold goes left, to the next node. A leaf is one
   * word: bit 31 set, the index of its sum in bits 16 to 30, and a signed value in bits 0 to 15.
   */
  nodes: int32s,
  /** The index of each tree's first word. At most 65,535 trees, so that a sum fits 32 bits. */
  roots: int32s,
  /** A base and a gain for every target. A class target ignores them. */
  bases: int32s,
  gains: int32s,
});

export type TreesPlan = z.infer<typeof treesSchema>;
