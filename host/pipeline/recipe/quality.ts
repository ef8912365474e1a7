// The thresholds of the signal-quality flags, as a recipe gives them.

import { z } from 'zod';

const microvolts = z.number().min(0).max(1e6);

export const qualitySettings = z
  .strictObject({
    flatMicrovolts: microvolts.default(1).describe('Flat: half a second spans no more than this.'),
    railMicrovolts: microvolts
      .default(100_000)
      .describe('A channel that is flat this far from zero is railed instead.'),
    mainsMicrovolts: microvolts
      .min(1)
      .default(50)
      .describe('Mains: the amplitude at 50 or 60 Hz passes this.'),
    movementMicrovolts: microvolts
      .default(150)
      .describe('Movement: waves of about 0.6 to 6 Hz pass this.'),
  })
  .describe('The thresholds of the signal-quality flags.');
