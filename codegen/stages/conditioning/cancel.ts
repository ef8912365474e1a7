import { z } from 'zod';
import { name, positive } from '../../plan/fields.ts';
import { defineStage } from '../stage.ts';
import { blockArguments } from './block.ts';

/** Takes from the first `electrodes` channels what the channel after them predicts. */
export const cancel = defineStage(
  'conditioning',
  z.strictObject({
    kind: z.literal('cancel'),
    name,
    electrodes: positive,
    taps: positive.max(32),
    /** The weights follow a change within about 2 to this power samples. */
    memoryBits: z.int().min(5).max(20),
  }),
  {
    emit({ name, electrodes, taps, memoryBits }, writer) {
      writer.useKernels('cancelReference');
      const settings = [
        blockArguments(writer, electrodes),
        writer.state(`${name} state`, 4 * (1 + electrodes * taps + Math.ceil(taps / 2))),
        writer.constant(`${name} taps`, taps),
        writer.constant(`${name} memory bits`, memoryBits),
      ];
      return [`cancelReference(${settings.join(', ')});`];
    },
  },
);
