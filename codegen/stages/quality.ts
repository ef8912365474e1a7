// The signal-quality flags. The raw input is judged one look at a time, and a window carries the
// faults of the latest looks. Levels are in the units of the history, except for `mains`.

import { z } from 'zod';
import type { ModuleWriter } from '../generate/module-writer.ts';
import { count, positive, shift } from '../plan/fields.ts';
import { blockArguments } from './conditioning/block.ts';

const STATE_BYTES = 56;

export const qualitySchema = z.strictObject({
  /** The first so many channels are judged. */
  electrodes: positive,
  lookSamples: positive.max(2048),
  heldLooks: positive.max(0xffff),
  /** One follower trails the input by 2^fastBits samples, and another trails that one. */
  fastBits: shift,
  slowBits: shift,
  /** Twice the cosine of each mains frequency's angle, in Q29. */
  tones: z.tuple([z.int32(), z.int32()]),
  /** The largest harmless amplitude of a tone, in units of 2^9. */
  mains: count,
  /** A look that spans no more is flat, or railed if it lies at `rail` or beyond. */
  flat: count,
  rail: count,
  /** One that spans this much is railed if `clipSamples` of it equal its highest or its lowest. */
  clipRange: count,
  clipSamples: count,
  /** The largest harmless gap between the two followers. */
  movement: count,
});

export function emitQuality(writer: ModuleWriter, flagsAt: number): string {
  const { quality } = writer.plan;
  writer.useKernels('watch');
  writer.use('stream', 'ORIGINS');
  const names = [
    'lookSamples',
    'heldLooks',
    'fastBits',
    'slowBits',
    'tones',
    'mains',
    'flat',
    'rail',
    'clipRange',
    'clipSamples',
    'movement',
  ] as const;
  const rows = names.map((name) => ({ numbers: [quality[name]].flat(), comment: name }));
  const operands = [
    blockArguments(writer, quality.electrodes),
    'ORIGINS',
    writer.state('quality state', quality.electrodes * STATE_BYTES),
    writer.annotatedArray('quality settings', 'i32', rows),
    writer.constant(
      'quality flags',
      `RECORD + ${flagsAt} * 4`,
      'Four bits a channel: flat, railed, mains, movement.',
    ),
  ];
  return `watch(${operands.join(', ')});`;
}
