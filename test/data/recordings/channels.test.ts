import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  canonicalChannelName,
  isElectrode,
  mirrorElectrode,
} from '../../../host/data/recordings/channels.ts';
import { eegChannelNames, selectSignal } from '../../../host/data/recordings/signal.ts';

test.each([
  ['FP1', 'Fp1'],
  ['EEG Fp1-REF', 'Fp1'],
  ['EEG.AF3', 'AF3'],
  [' fcz ', 'FCz'],
  ['Cz..', 'Cz'],
  ['eeg t3-le', 'T7'],
  ['T4', 'T8'],
  ['T5', 'P7'],
  ['T6', 'P8'],
  ['fcc3H', 'FCC3h'],
  ['RAW_TP10', 'TP10'],
])('%s is the electrode %s', (text, name) => {
  expect(canonicalChannelName(text)).toBe(name);
  expect(isElectrode(text)).toBe(true);
});

test.each(['EEG Fpz-Cz', 'F3-F4', 'C3-A2', 'A1', 'ECG', 'CQ.AF3', 'Alpha_TP9', 'F33', ''])(
  '"%s" is no electrode',
  (text) => expect(isElectrode(text)).toBe(false),
);

test('a canonical name is its own canonical name', () => {
  const part = fc.constantFrom('EEG', ' ', '.', '-', 'REF', 't3', 'fp', '1', 'z', 'A2');
  fc.assert(
    fc.property(fc.array(part, { maxLength: 6 }), (parts) => {
      const name = canonicalChannelName(parts.join(''));
      expect(canonicalChannelName(name)).toBe(name);
    }),
  );
});

test('only electrodes on the left have a mirror', () => {
  expect(['F3', 'fp1', 'T3', 'TP9'].map(mirrorElectrode)).toEqual(['F4', 'Fp2', 'T8', 'TP10']);
  expect(['F4', 'Cz', 'TP10', 'ch1', 'F4-F3'].filter(mirrorElectrode)).toEqual([]);
});

/** Four seconds in which channel k counts up from 1000 k. */
function recordingOf(names: string[], sampleRate = 100) {
  const ramp = (k: number) => Float64Array.from({ length: 4 * sampleRate }, (_, n) => 1000 * k + n);
  return {
    path: 'a.csv',
    channels: names.map((name, k) => ({ name, sampleRate, microvolts: ramp(k) })),
  };
}

test('EEG is the electrodes, or everything where there are none', () => {
  expect(eegChannelNames(recordingOf(['O1', 'ECG', 'F3', 'A2-A1']))).toEqual(['O1', 'F3']);
  expect(eegChannelNames(recordingOf(['Fpz-Cz', 'EMG']))).toEqual(['Fpz-Cz']);
  expect(eegChannelNames(recordingOf(['left', 'right']))).toEqual(['left', 'right']);
  expect(eegChannelNames(recordingOf(['A3', 'B1', 'C3']))).toEqual(['A3', 'B1', 'C3']);
});

describe('selectSignal', () => {
  const recording = recordingOf(['F3', 'T7', 'O1', 'O1']);
  const select = (options: object) =>
    selectSignal(recording, { channels: ['F3'], sampleRate: 100, ...options });

  test('matches by name and cuts', () => {
    const signal = select({ channels: ['t3', 'F3'], startSeconds: 1, endSeconds: 1.02 });
    expect(signal.channels).toEqual(['T7', 'F3']);
    expect(signal.microvolts.map((values) => [...values])).toEqual([
      [1100, 1101],
      [100, 101],
    ]);
  });

  test('brings channels of different rates to one length', () => {
    const channels = [...recordingOf(['F3'], 250).channels, ...recordingOf(['F4'], 64).channels];
    const span = { channels: ['F3', 'F4'], sampleRate: 128, endSeconds: 2.01 };
    const [fast, slow] = selectSignal({ path: 'a.edf', channels }, span).microvolts;
    expect(fast).toHaveLength(slow.length);
    expect(fast[128]).toBeCloseTo(250, 1);
    expect(slow[128]).toBeCloseTo(64, 1);
  });

  test.each([
    [
      { channels: ['F3', 'C4'] },
      /a.csv has no channel C4 \(wanted F3, C4; found F3, T7.*--channels/,
    ],
    [{ channels: ['O1'] }, /more than one channel named O1/],
    [{ endSeconds: 4.1 }, /lasts 4 s.*from 0 s to 4.1 s/],
    [{ startSeconds: 4 }, /from 4 s to its end/],
    [{ startSeconds: -1 }, /no stretch/],
    [{ sampleRate: 1000 }, /too far from the 1000 Hz/],
  ])('refuses %o', (options, message) => expect(() => select(options)).toThrow(message));
});
