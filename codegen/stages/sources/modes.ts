import { z } from 'zod';
import { name, positive } from '../../plan/fields.ts';
import { defineStage } from '../stage.ts';

/** The scratch memory of the kernel `meanEnvelope`. */
function knotBytes(samples: number): number {
  const perSide = (samples >> 1) + 2;
  return 12 * (perSide + Math.floor(perSide / 6) + 1);
}

/** Empirical mode decomposition. Its parts are IMF 1, IMF 2 and so on. */
export const modes = defineStage(
  'source',
  z.strictObject({
    kind: z.literal('modes'),
    name,
    maxSifts: positive,
    stopRatio: positive.max(1024),
  }),
  {
    emit(stage, writer, parts) {
      const { windowSamples } = writer.plan;
      writer.use('modes', 'siftMode', 'startModes', 'takeMode');
      writer.needHeld(windowSamples * 8);
      writer.needWorkAndPart(windowSamples * 4 + knotBytes(windowSamples));
      const maxSifts = writer.constant('max sifts', stage.maxSifts);
      const stopRatio = writer.constant('sift stop ratio', stage.stopRatio);
      return [
        'startModes();',
        ...parts.flatMap((measures, index) => [
          `siftMode(${maxSifts}, ${stopRatio}); // IMF ${index + 1}`,
          ...(measures.length > 0 ? ['takeMode();', ...measures] : []),
        ]),
      ];
    },
  },
);
