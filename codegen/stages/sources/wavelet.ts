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
      writer.use('wavelet', 'startWavelet');
      writer.needHeld((windowSamples + 2 * TAPS) * 2);
      writer.needWork((windowSamples + TAPS) * 2);
      const call = (step: string, ...filters: ('low' | 'high')[]): string => {
        writer.use('wavelet', step);
        const taps = filters.map((band) =>
          writer.array(`wavelet ${band} pass`, stage[`${band}Pass`], 'Q15.'),
        );
        return `${step}(${taps.join(', ')});`;
      };
      const levels = parts.flatMap((measures, level) => {
        if (measures.length === 0) return level > 0 ? [call('descendLevel', 'low')] : [];
        const take = level > 0 ? call('takeNextDetail', 'low', 'high') : call('takeDetail', 'high');
        return [`${take} // D${level + 1}`, ...measures];
      });
      return ['startWavelet();', ...levels];
    },
  },
);
