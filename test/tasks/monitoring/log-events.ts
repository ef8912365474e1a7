// Made-up events, and the log that they give.

import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { MAX_COUNT, MIN_COUNT } from '../../../host/reference/samples.ts';
import { LogWriter } from '../../../host/tasks/monitoring/log/writer.ts';
import { Random } from '../../../host/support/random.ts';
import { scratchFolder } from '../../helpers/scratch.ts';

export const scratch = scratchFolder();
export const time = '2031-02-03T04:05:06.789Z';
export const SHAPE = {
  channels: ['F3', 'O1'],
  microvoltsPerCount: 1 / 32,
  windowSeconds: 2,
  hopSeconds: 1,
};

export function noise(frames) {
  const random = new Random(1);
  const counts = Int32Array.from({ length: 2 * frames }, () => MIN_COUNT + random.below(2 ** 24));
  counts.set([MIN_COUNT, MAX_COUNT, 0, -1]);
  return counts;
}

export const signal = (stretch, elapsed, counts) => ({
  type: 'samples',
  time,
  stretch,
  elapsed,
  fromReset: true,
  counts,
});
export const marker = (elapsed, text) => ({ type: 'marker', time, elapsed, text });

export async function written(
  events,
  { sampleRate = 128, folder = mkdtempSync(join(scratch, 'log-')), about, ...shape } = {},
) {
  const log = new LogWriter(folder, about);
  const board = { type: 'connected', board: 'native', recipe: 'r', imageCrc: 1, sampleRate };
  try {
    for (const event of [{ ...board, ...SHAPE, ...shape }, ...events]) await log.write(event);
  } finally {
    await log.close();
  }
  return folder;
}
