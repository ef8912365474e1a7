import { z } from 'zod';
import { name, positive } from '../../plan/fields.ts';
import { defineStage } from '../stage.ts';
import { blockArguments } from './block.ts';

/** Takes the mean of the first `electrodes` channels from each of them. */
export const average = defineStage(
  'conditioning',
  z.strictObject({ kind: z.literal('average'), name, electrodes: positive }),
  {
    emit({ electrodes }, writer) {
      writer.useKernels('removeMean');
      return [`removeMean(${blockArguments(writer, electrodes)});`];
    },
  },
);
