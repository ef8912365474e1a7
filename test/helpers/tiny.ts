// The least that gives a model, for tests of what surrounds the learning.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generatedEeg } from './signals.ts';

export const TINY_RECIPE = {
  name: 'tiny',
  sampleRate: 128,
  windowSeconds: 2,
  hopSeconds: 2,
  preprocessing: [{ step: 'detrend' }, { step: 'notch' }],
  features: [{ names: ['activity', 'mobility'] }],
  model: { kind: 'knn' },
};

/** For each option, a recording that needs it, and one that states the same in its header. */
export function writeTwinRecordings(folder) {
  const channels = [0, 1].map((channel) => generatedEeg(channel, 1024));
  const write = (name, header, scale) => {
    const rows = [...channels[0].keys()].map((at) =>
      channels.map((samples) => ((samples[at] - 4200) * scale).toFixed(5)),
    );
    writeFileSync(join(folder, name), [header, ...rows].join('\n'));
  };
  write('numbered.csv', 'ch1,ch2', 1);
  write('named.csv', 'C3,C4', 1);
  write('bare.csv', 'C3,C4', 1e-3);
  write('millivolts.csv', 'C3 (mV),C4 (mV)', 1e-3);
  return [
    ['--channel-names', 'C3,C4', 'numbered.csv', 'named.csv'],
    ['--unit', 'mV', 'bare.csv', 'millivolts.csv'],
  ];
}
