import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { chosenPaths, withDataset } from '../../bench/datasets.ts';
import { SUBSETS } from '../../bench/subsets.ts';
import { OPTIONS } from '../../bench/support.ts';
import { scratchFolder } from '../helpers/scratch.ts';

const [download, empty] = [scratchFolder(), scratchFolder()];
afterEach(() => vi.restoreAllMocks());

test("the subset is picked out of the publisher's tree, with a warning if its bytes differ", async () => {
  const unused = { subject: 'S01', file: 'S01G1AllRawChannels.csv' };
  for (const { subject, file } of [unused, ...SUBSETS.gameemo.rows]) {
    const folder = join(download, `(${subject})`, 'Raw EEG Data', '.csv format');
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, file), 'F3,F4\n1,2\n');
  }
  const warn = vi.spyOn(OPTIONS.reporter, 'warn').mockImplementation(() => undefined);
  const use = vi.fn();
  chosenPaths.gameemo = download;
  await withDataset('gameemo', use);

  const [[{ trials }, title]] = use.mock.calls;
  expect([title, trials.length]).toEqual(['GAMEEMO', 12]);
  expect(trials[1]).toMatchObject({ subject: 'S05', trial: 'G4', valence: 9, arousal: 7 });
  expect(warn).toHaveBeenCalledWith(expect.stringMatching(/not, byte for byte/));
});

test('a folder that lacks a recording is refused, with where to get it', async () => {
  chosenPaths.eegmat = empty;
  await expect(withDataset('eegmat', vi.fn())).rejects.toThrow(
    /lacks Subject00_1\.edf.*physionet\.org.*--eegmat FOLDER/,
  );
});
