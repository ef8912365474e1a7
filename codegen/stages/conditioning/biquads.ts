import { z } from 'zod';
import { int32s, name } from '../../plan/fields.ts';
import { defineStage } from '../stage.ts';
import { blockArguments } from './block.ts';

const STATE_BYTES = 20;

export const biquads = defineStage(
  'conditioning',
  z.strictObject({
    kind: z.literal('biquads'),
    name,
    /** Each is b0, b1, b2, -a1, -a2 in Q29. */
    sections: z.array(int32s),
  }),
  {
    emit(stage, writer) {
      writer.useKernels('biquadBlock');
      return stage.sections.map((section) => {
        const coefficients = writer.array(stage.name, section, 'b0, b1, b2, -a1 and -a2 in Q29.');
        const state = writer.state(`${stage.name} state`, `CHANNEL_COUNT * ${STATE_BYTES}`);
        return `biquadBlock(${blockArguments(writer)}, ${coefficients}, ${state});`;
      });
    },
  },
);
