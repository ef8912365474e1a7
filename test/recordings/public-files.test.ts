import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readRecording } from '../../host/recordings/read.ts';
import { InputError } from '../../host/support/errors.ts';
import { sharedData } from '../support/shared.ts';

const formats = sharedData('formats');
const READABLE = [
  'edf/short_psg.edf',
  'edf/test_uneven_samp.edf',
  'edf-plus-c/test.edf',
  'edf-plus-c/duplicate_channel_labels.edf',
  'muse-lsl/data_2017-09-13-15.30.01.csv',
  'openbci/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt',
];

describe.skipIf(formats.absent)('public files', () => {
  const known = () => {
    const listing = JSON.parse(readFileSync(join(formats.path, 'expected.json'), 'utf8'));
    return listing.files ?? listing;
  };

  test.each(READABLE)('%s gives its known values', async (file) => {
    const expected = known()[file];
    const path = join(formats.path, file);
    const [{ microvolts }] = (await readRecording(path, { sampleRate: expected.sample_rate }))
      .channels;
    expect(microvolts).toHaveLength(expected.samples);
    expected.first5_uV.forEach((value: number, n: number) =>
      expect(microvolts[n]).toBeCloseTo(value, 2),
    );
    const mean = microvolts.reduce((sum, value) => sum + value) / microvolts.length;
    expect(mean).toBeCloseTo(expected.mean_uV, 3);
  });

  test('every other file is refused, not misread', async () => {
    const others = Object.keys(known()).filter((file) => !READABLE.includes(file));
    expect(others.length).toBeGreaterThan(10);
    for (const file of others) {
      const reading = readRecording(join(formats.path, file), { sampleRate: 256 });
      await expect(reading, file).rejects.toThrow(InputError);
      await expect(reading, file).rejects.not.toThrow(/does not exist/);
    }
  });
});
