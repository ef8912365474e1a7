// The settings of the sample source, which the portable firmware reads and so every board has.

import type { OfferedSettings } from './settings.ts';

/** `hasSpi` is whether the board implements firmware/spi_port.h. */
export function sourceSettings(hasSpi: boolean): OfferedSettings {
  return {
    frontEnd: {
      about: 'where samples come from',
      default: 'stream',
      choices: ['stream', 'cyton', ...(hasSpi ? ['ads1299'] : [])],
    },
  };
}
