import { z } from 'zod';
import { int16s } from '../../plan/fields.ts';
import { defineStage } from '../stage.ts';

export const spectralEntropy = defineStage(
  'measure',
  z.strictObject({
    kind: z.literal('spectralEntropy'),
    /** Cosine and sine in Q14 over half a turn. Their number is the size of the FFT. */
    twiddles: int16s,
  }),
  {
    emit({ twiddles }, writer) {
      const size = twiddles.length;
      writer.use('spectrum', 'spectralEntropy');
      writer.needWork((size / 2 + 1) * 12);
      const table = writer.table('twiddles', twiddles, 'Cosine and sine in Q14.', 2);
      return [`spectralEntropy(${size}, ${table});`];
    },
  },
);
