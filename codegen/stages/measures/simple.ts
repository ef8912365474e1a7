// Measures that have no settings: each is one call into the library.

import { z } from 'zod';
import { defineStage } from '../stage.ts';

type PlainSchema<Kind extends string> = z.ZodObject<{ kind: z.ZodLiteral<Kind> }, z.core.$strict>;

function plainMeasure<Kind extends string>(
  kind: Kind,
  file: string,
  call: string,
  workBytes = 0,
): ReturnType<typeof defineStage<'measure', PlainSchema<Kind>>> {
  return defineStage('measure', z.strictObject({ kind: z.literal(kind) }), {
    emit(_stage, writer) {
      writer.use(file, call);
      writer.needWork(workBytes);
      return [`${call}();`];
    },
  });
}

export const hjorth = plainMeasure('hjorth', 'hjorth', 'hjorth', 24);
export const energy = plainMeasure('energy', 'energy', 'partEnergy');
export const entropy = plainMeasure('entropy', 'energy', 'partEntropy');
export const rawEntropy = plainMeasure('rawEntropy', 'entropies', 'partRawEntropy');
export const differentialEntropy = plainMeasure(
  'differentialEntropy',
  'entropies',
  'differentialEntropy',
  24,
);
export const oscillation = plainMeasure('oscillation', 'shape', 'oscillation');
