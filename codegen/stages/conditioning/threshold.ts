import { z } from 'zod';
import { count, name, positive } from '../../plan/fields.ts';
import { defineStage } from '../stage.ts';
import { blockArguments } from './block.ts';

/** Takes large slow waves from the first `electrodes` channels, and delays them by a wavelet. */
export const threshold = defineStage(
  'conditioning',
  z.strictObject({
    kind: z.literal('threshold'),
    name,
    electrodes: positive,
    /** Each half of the Haar wavelet spans 2 to this power samples. */
    spanBits: count.max(8),
    /** In the units of the history. */
    threshold: positive,
  }),
  {
    emit({ name, electrodes, spanBits, threshold }, writer) {
      writer.useKernels('thresholdWavelet');
      const settings = [
        blockArguments(writer, electrodes),
        writer.state(`${name} state`, 4 * electrodes * (1 + 4 * 2 ** spanBits)),
        writer.constant(`${name} span bits`, spanBits),
        writer.constant(`${name} threshold`, threshold),
      ];
      return [`thresholdWavelet(${settings.join(', ')});`];
    },
  },
);
