import { z } from 'zod';
import { int16s, name, positive } from '../../plan/fields.ts';
import { defineStage } from '../stage.ts';

/** One value for each band, from spectra that they all share. */
export const bandPower = defineStage(
  'measure',
  z.strictObject({
    kind: z.literal('bandPower'),
    name,
    /** Q15. Its length is that of a segment, and the size of the FFT. */
    taper: int16s,
    twiddles: int16s,
    hop: positive.min(8),
    /** The first bin and the number of bins of each band. */
    bins: int16s,
    /** The Q16 logarithm of what a sum of squared bins is divided by. */
    logDivisor: z.int32(),
  }),
  {
    emit(stage, writer) {
      const [size, bandCount] = [stage.taper.length, stage.bins.length / 2];
      writer.use('band-power', 'appendBandPowers', 'sumSpectra');
      writer.needWork(bandCount * 8 + (size / 2 + 1) * 8 + size * 2);
      const bins = writer.array(`${stage.name} bins`, stage.bins, "Each band's first, and count.");
      const taper = writer.table(`${stage.name} taper`, stage.taper, 'Q15.');
      const twiddles = writer.table('twiddles', stage.twiddles, 'Cosine and sine in Q14.', 2);
      const divisor = writer.constant(`${stage.name} log divisor`, stage.logDivisor);
      return [
        `sumSpectra(${bins}, ${bandCount}, ${size}, ${stage.hop}, ${taper}, ${twiddles});`,
        `appendBandPowers(${bandCount}, ${divisor});`,
      ];
    },
  },
);
