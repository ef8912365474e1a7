import { z } from 'zod';
import { positive } from '../../plan/fields.ts';
import { defineStage } from '../stage.ts';

export const piecewiseEntropy = defineStage(
  'measure',
  z.strictObject({ kind: z.literal('piecewiseEntropy'), pieces: positive.max(1024) }),
  {
    emit({ pieces }, writer) {
      writer.use('entropies', 'piecewiseEntropy');
      return [`piecewiseEntropy(${writer.constant('entropy pieces', pieces)});`];
    },
  },
);
