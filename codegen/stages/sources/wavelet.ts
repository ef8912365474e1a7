import { z } from 'zod';
import { int16s, name } from '../../plan/fields.ts';
import { defineStage } from '../stage.ts';

const TAPS = 8;

/** Its parts are the details D1, D2 and so on. */
export const wavelet = defineStage(
  'source',
  z.strictObject({
    kind: z.literal('wavelet'),
    name,
    /** Eight Q15 taps each, in the order of the samples that they meet. */
    lowPass: int16s,
    highPass: int16s,
  }),
  {
    emit(stage, writer, parts) {
      const { windowSamples } = writer.plan;
      writer.use('wavelet', 'startWavelet', 'takeDetail');
      writer.needHeld((windowSamples + 2 * TAPS) * 2);
      writer.needWork((windowSamples + TAPS) * 2);
      const statements = ['startWavelet();'];
      parts.forEach((measures, level) => {
        if (level > 0) {
          writer.use('wavelet', 'descendLevel');
          statements.push(
            `descendLevel(${writer.array('wavelet low pass', stage.lowPass, 'Q15.')});`,
          );
        }
        if (measures.length === 0) return;
        const highPass = writer.array('wavelet high pass', stage.highPass, 'Q15.');
        statements.push(`takeDetail(${highPass}); // D${level + 1}`, ...measures);
      });
      return statements;
    },
  },
);
