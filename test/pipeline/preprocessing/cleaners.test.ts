import { describe, expect, test } from 'vitest';
import {
  BLINKS,
  CANCEL,
  decibels,
  effectOnBlinks,
  effectOnHeartbeats,
  effectOnOpenBci,
  plus,
  pulses,
  readChannels,
  through,
} from '../../../bench/cleaning.ts';
import { featureNames } from '../../../host/pipeline/pipeline.ts';
import { withEcg } from '../../../host/pipeline/preprocessing/ecg.ts';
import { pipelineWith } from '../features/recipes.ts';
import { sharedData } from '../../helpers/shared.ts';
import { generatedEeg } from '../../helpers/signals.ts';
import { recipeLike } from '../../helpers/experiments.ts';

const DETREND = { step: 'detrend' };
const eegmat = sharedData('data/eegmat');
const openBci = sharedData('formats/openbci/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt');

function expectBelow({ harm, left }, mostHarm, mostLeft) {
  expect(harm).toBeLessThan(mostHarm);
  expect(left).toBeLessThan(mostLeft);
}

describe('on generated signals', () => {
  const eeg = generatedEeg(0, 128 * 90);
  const ecg = pulses(eeg.length, 109, 7, 1000);

  test('cancelEcg removes a heartbeat and spares the EEG', async () => {
    expectBelow(await effectOnHeartbeats(eeg, ecg), -25, -15);
  });

  test('cancelEcg changes nothing while its lead is off', async () => {
    const { before, after } = await through(CANCEL, [eeg, eeg.map(() => 0)]);
    expect(Math.max(...plus(after, before, -1).map(Math.abs))).toBeLessThan(0.001);
  });

  test('removeBlinks removes blinks and spares the EEG', async () => {
    expectBelow(await effectOnBlinks(eeg), -25, -10);
  });

  test.each([CANCEL, BLINKS])('the integer $step follows the float one', async (step) => {
    const { after, float } = await through(step, [plus(eeg, ecg, 0.2), ecg]);
    expect(decibels(plus(after, float, -1), float)).toBeLessThan(-40);
  });
});

test.skipIf(eegmat.absent)("both clean EEGMAT's EEG of what is added to it", async () => {
  const [eeg, ecg] = await readChannels(`${eegmat.path}/Subject00_1.edf`, ['Fp1', 'ECG']);
  expectBelow(await effectOnHeartbeats(eeg, ecg), -15, -15);
  expectBelow(await effectOnBlinks(eeg), -15, -10);
});

test.skipIf(openBci.absent)('removeBlinks shrinks real blinks, and spares real alpha', async () => {
  expectBelow(await effectOnOpenBci(openBci.path), -40, -6);
});

describe('the ECG channel', () => {
  test('comes last, yields no features, and stays out of the average and the flags', async () => {
    const preprocessing = [DETREND, { step: 'averageReference' }, CANCEL];
    const { plan, conditioners } = await pipelineWith({ preprocessing }, ['ecg', 'F3', 'F4']);
    expect(plan.channels).toEqual(['F3', 'F4', 'ECG']);
    expect(featureNames(plan).filter((name) => /ecg/i.test(name))).toEqual([]);
    expect(plan.quality.electrodes).toBe(2);
    const frame = [1, 3, 500].map((value) => Float64Array.of(value));
    expect(conditioners[1].float(frame).map(([value]) => value)).toEqual([-1, 1, 500]);
  });

  test('can be named for any recipe, and named again', async () => {
    const recipe = await recipeLike('galvao-knn', { preprocessing: [DETREND, BLINKS] });
    const { preprocessing } = withEcg(withEcg(recipe, 'EXG1'), 'ECG');
    expect(preprocessing).toMatchObject([DETREND, CANCEL, BLINKS]);
    expect(() => withEcg(recipe, ' ')).toThrow(/is no channel's name/);
  });
});

test.each([
  [[CANCEL, DETREND], /cancelEcg needs a signal without drift/],
  [[BLINKS], /removeBlinks needs a signal without drift/],
  [[DETREND, BLINKS, CANCEL], /Put cancelEcg before it/],
  [[DETREND, CANCEL, CANCEL], /cancelEcg twice/],
  [[DETREND, { ...CANCEL, channel: 'cz' }], /its only channel, Cz, is the ECG/],
])('%j is refused', async (preprocessing, reason) => {
  await expect(pipelineWith({ preprocessing }, ['Cz'])).rejects.toThrow(reason);
});
