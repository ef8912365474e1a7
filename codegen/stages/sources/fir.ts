import { z } from 'zod';
import { int16s, name, shift } from '../../plan/fields.ts';
import { defineStage } from '../stage.ts';

export const fir = defineStage(
  'source',
  z.strictObject({
    kind: z.literal('fir'),
    name,
    /** In the order of the samples that they meet: oldest first. */
    taps: int16s,
    fractionBits: shift,
  }),
  {
    emit(stage, writer, [measures]) {
      writer.use('band', 'filterBand');
      writer.needWork(writer.plan.windowSamples * 4);
      const taps = writer.array(`${stage.name} taps`, stage.taps, `Q${stage.fractionBits}.`);
      return [`filterBand(${taps}, ${stage.taps.length}, ${stage.fractionBits});`, ...measures];
    },
  },
);
