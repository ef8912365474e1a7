import { z } from 'zod';
import { int32s } from '../../plan/fields.ts';
import { defineStage } from '../stage.ts';

export const higuchi = defineStage(
  'measure',
  z.strictObject({
    kind: z.literal('higuchi'),
    /** Q24, for the logarithm of `curveLength` at lags 1, 2 and so on: a least-squares slope. */
    weights: int32s,
    /** Q16. It stands for the factors that normalise each length. */
    offset: z.int32(),
  }),
  {
    emit({ weights, offset }, writer) {
      writer.use('shape', 'higuchi');
      const list = writer.array('higuchi weights', weights, 'Q24, one for each lag.');
      return [`higuchi(${list}, ${weights.length}, ${writer.constant('higuchi offset', offset)});`];
    },
  },
);
