import { z } from 'zod';
import { name } from '../../plan/fields.ts';
import { defineStage } from '../stage.ts';

/** The window as it is, in no band. */
export const whole = defineStage('source', z.strictObject({ kind: z.literal('whole'), name }), {
  emit(_stage, writer, [measures]) {
    writer.use('band', 'takeWholeWindow');
    writer.needWork(writer.plan.windowSamples * 4);
    return ['takeWholeWindow();', ...measures];
  },
});
