import { z } from 'zod';
import { count, int32s, name } from '../../plan/fields.ts';
import { defineStage } from '../stage.ts';

/** A recursive filter that starts afresh for each window, so that no band needs its own history. */
export const iir = defineStage(
  'source',
  z.strictObject({
    kind: z.literal('iir'),
    name,
    /** b0, b1, b2, -a1, -a2 in Q29, for one section after another. */
    sections: int32s,
    /** How many samples before the window it starts. */
    lead: count,
  }),
  {
    emit({ name, sections, lead }, writer, [measures]) {
      writer.use('recursive-band', 'filterBandRecursively');
      writer.needWork((lead + writer.plan.windowSamples) * 4);
      const list = writer.array(`${name} sections`, sections, 'b0, b1, b2, -a1 and -a2 in Q29.');
      return [`filterBandRecursively(${list}, ${sections.length / 5}, ${lead});`, ...measures];
    },
  },
);
