import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { canonicalChannelName } from '../../../host/data/recordings/channels.ts';
import { clockSeconds } from '../../../host/data/recordings/gaps.ts';
import { readRecording } from '../../../host/data/formats/read.ts';
import { selectRuns } from '../../../host/data/recordings/signal.ts';
import { expectRefusal, jsonOf } from '../../helpers/cli.ts';
import { sharedData } from '../../helpers/shared.ts';
import { recordingReader } from './fixtures.ts';

const open = recordingReader('a.edf');
const formats = sharedData('formats');
const known = formats.absent
  ? {}
  : JSON.parse(readFileSync(join(formats.path, 'expected.json'), 'utf8'));

/** Files with samples but no rate, and the rate that a user would give. */
const GIVEN_RATES = {
  'openbci/SDconverted-2014-10-22_16-27-06.txt': 250,
  'mat-v5/test_bdf_eeglab.mat': 2048,
};

function expectNear(actual: number, expected: number) {
  expect(Math.abs(actual - expected)).toBeLessThan(1e-6 + 1e-8 * Math.abs(expected));
}

describe.skipIf(formats.absent)('the public files', () => {
  test('are there', () => expect(Object.keys(known).length).toBeGreaterThan(20));

  test.each(Object.entries(known))(
    '%s gives its known values, or says that it has no EEG',
    async (file, expected) => {
      const path = join(formats.path, file);
      const sampleRate = expected.sample_rate ?? GIVEN_RATES[file];
      if (!expected.first5_uV || !sampleRate) {
        return expectRefusal(['inspect', path, '--json'], 2, /holds no (usable )?EEG/);
      }
      const flags = file in GIVEN_RATES ? ['--rate', String(sampleRate)] : [];
      const { channels, gaps, annotations } = await jsonOf(['inspect', path, ...flags]);
      expect(channels[0]).toMatchObject({ sampleRate, samples: expected.samples });
      expectNear(channels[0].mean, expected.mean_uV);
      expectNear(channels[0].sd, expected.sd_uV);
      if (expected.channels)
        expect(channels[0].name).toBe(canonicalChannelName(expected.first_eeg_channel));
      if (expected.eeg_columns_0based)
        expect(channels).toHaveLength(expected.eeg_columns_0based.length);

      // Only the XDF listing leaves out gaps that a file has.
      if (expected.format !== 'xdf') expect(gaps).toHaveLength(expected.gaps ?? 0);
      expected.first_gaps_record_expected_actual?.forEach(([, due, came], index) =>
        expect(gaps[index]).toEqual({ startSeconds: due, durationSeconds: came - due }),
      );
      // The listing does not count the triggers in BioSemi's Status signal.
      const written = annotations.filter(({ text }) => !text.startsWith('Trigger '));
      expect(written).toHaveLength(expected.annotations ?? 0);
      expected.first_annotations_as_written?.forEach(([onsetSeconds, duration, text], index) =>
        expect(written[index]).toEqual({
          onsetSeconds,
          durationSeconds: duration ?? undefined,
          text,
        }),
      );

      const [{ microvolts }] = (await readRecording(path, { sampleRate })).channels;
      expected.first5_uV.forEach((value, index) => expectNear(microvolts[index], value));
    },
  );

  test('no run spans the gaps of Discontinuous2.edf', async () => {
    const file = 'edf-plus-d/Discontinuous2.edf';
    const path = join(formats.path, file);
    await expect(readRecording(path)).rejects.toThrow(/2 gaps .* at 2724 s, 11715 s/);
    // It holds no EEG, so its first signal is relabelled as one in µV.
    const bytes = readFileSync(path);
    bytes.write('uV', 256 + 96 * Number(bytes.toString('latin1', 252, 256)));
    const runs = selectRuns(await open(bytes), { channels: ['SaO2'], sampleRate: 0.25 });
    const resumed = known[file].first_gaps_record_expected_actual;
    expect(runs.map(({ startSeconds }) => startSeconds)).toEqual([
      0,
      ...resumed.map(([, , at]) => at),
    ]);
    expect(runs.map(({ microvolts }) => microvolts[0].length)).toEqual([
      681,
      2202 - 681,
      2748 - 2202,
    ]);
  });

  test('clock_resets.xdf has one gap, and its markers stay with their samples', async () => {
    const recording = await readRecording(join(formats.path, 'xdf/clock_resets.xdf'));
    expect(recording.gaps).toHaveLength(1);
    const [{ startSeconds, durationSeconds }] = recording.gaps;
    const end = clockSeconds(recording, recording.channels[0]);
    const lost = recording.annotations.filter(
      ({ onsetSeconds: at }) =>
        at < 0 || at > end || (at > startSeconds && at < startSeconds + durationSeconds),
    );
    expect(lost).toEqual([]);
  });
});
