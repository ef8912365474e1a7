import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { expectRefusal, jsonOf } from '../support/cli.ts';
import { sharedData } from '../support/shared.ts';
import { canonicalChannelName } from '../../host/recordings/channels.ts';
import { readRecording } from '../../host/recordings/read.ts';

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

  test.each(Object.entries(known).filter(([f]) => !/xdf|brainv/.test(f)))(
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

      if (expected.gaps !== undefined) expect(gaps).toHaveLength(expected.gaps);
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
});
