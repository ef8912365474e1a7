import { z } from 'zod';

const microvolts = z.number().min(0).max(1e6);

export const qualitySettings = z
  .strictObject({
    flatMicrovolts: microvolts
      .default(4)
      .describe(
        'A channel is flat if its peak-to-peak amplitude over half a second is at most this.',
      ),
    railMicrovolts: microvolts
      .default(100_000)
      .describe('A flat channel whose level is this far from zero is flagged as railed instead.'),
    mainsMicrovolts: microvolts
      .min(1)
      .default(50)
      .describe('Mains hum is flagged if the amplitude at 50 or 60 Hz exceeds this.'),
    movementMicrovolts: microvolts
      .default(150)
      .describe('Movement is flagged if the amplitude at about 0.6 to 6 Hz exceeds this.'),
  })
  .describe('The thresholds of the signal-quality flags.');
