// Recognises which published layout a folder or file has.

import { readHead } from '../arrays/bytes.ts';
import { isPickle } from '../arrays/pickle/read.ts';
import { logsAmong } from '../logs/read.ts';
import { isMatFile } from '../formats/matlab/file.ts';
import { InputError } from '../../support/errors.ts';
import { amigos } from './amigos.ts';
import { bids } from './bids.ts';
import { deap } from './deap.ts';
import { dreamer } from './dreamer.ts';
import { monitorLogs } from './monitor-logs.ts';
import { gameemo } from './gameemo.ts';
import type { Layout } from './layout.ts';
import { listShapes, PackedLayout } from './packed.ts';
import { seed } from './seed.ts';

const PACKED = [deap, seed, dreamer, amigos].map((format) => new PackedLayout(format));
const LAYOUTS: Layout[] = [...PACKED, gameemo, bids, monitorLogs];

export const LAYOUT_NAMES = LAYOUTS.map(({ name }) => name);

export const isArrayFile = (head: Buffer): boolean => isMatFile(head) || isPickle(head);

/** The layout of a file that holds trials and their targets, whatever its name. */
export async function layoutOfFile(path: string): Promise<Layout | undefined> {
  if ((await logsAmong([path])).length > 0) return monitorLogs;
  const shapes = await listShapes(path);
  const layout = PACKED.find(({ format }) => format.recognises(shapes));
  if (layout || !isPickle(await readHead(path))) return layout;
  throw new InputError(
    `${path} is a pickle, but not one of DEAP's, which hold data (trials×40×8064) and labels ` +
      '(trials×4). Export other recordings as EDF, MATLAB or CSV.',
  );
}

export async function findLayout(
  folder: string,
  files: string[],
): Promise<{ layout: Layout; recordings: string[] } | undefined> {
  const found = [];
  for (const layout of LAYOUTS) {
    const recordings = await layout.select(files, folder);
    if (recordings.length > 0) found.push({ layout, recordings });
  }
  if (found.length < 2) return found[0];
  const each = found.map(({ layout, recordings }) => `${layout.name} (${recordings[0]})`);
  throw new InputError(`${folder} holds ${each.join(' and ')}. Name the folder of one.`);
}
