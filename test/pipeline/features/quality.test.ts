import { describe, expect, test } from 'vitest';
import { recordLayout } from '../../../codegen/plan/record.ts';
import { qualityFlags } from '../../../host/pipeline/features/quality.ts';
import { toCounts } from '../../../host/pipeline/encoding.ts';
import { runReference } from '../../../host/reference/integer/run.ts';
import { expectedRecord } from '../../../host/device/bundles/output-record.ts';
import { EMOTIV, generatedEeg } from '../../helpers/signals.ts';
import { pipelineWith } from './recipes.ts';

const CHEAP = { preprocessing: [], features: [{ names: ['activity'] }] };

async function flagsByWindow(signals, changes = {}) {
  const { plan } = await pipelineWith({ ...CHEAP, ...changes }, EMOTIV.slice(0, signals.length));
  return [...runReference(plan, toCounts(plan, signals))].map((window) =>
    qualityFlags(expectedRecord(window).subarray(recordLayout(plan).qualityAt), plan.channels),
  );
}

/** The flags of the last window of 10 s of EEG that `spoil` has changed. */
async function flagsOf(spoil, sampleRate, quality?) {
  const samples = generatedEeg(0, 10 * sampleRate, sampleRate).map((value, i) =>
    spoil(value, i / sampleRate),
  );
  return (await flagsByWindow([samples], { sampleRate, quality })).at(-1).AF3 ?? [];
}

const wave = (hz, size) => (value, time) => value + size * Math.sin(2 * Math.PI * hz * time);
const bump = (size) => (value, time) => value + size * Math.exp(-(((time - 8) / 0.15) ** 2));

describe.each([128, 250, 1000])('at %d Hz', (rate) => {
  test.each([
    ['ordinary EEG', (value) => value, []],
    ['a 60,000 µV offset that drifts', (value, time) => value + 60_000 + 100 * time, []],
    ['strong alpha', wave(10, 100), []],
    ['faint EEG on a coarse converter', (value) => Math.round(value / 8), []],
    ['a constant', () => 4200, ['flat']],
    ['a flickering last bit', (value) => 4200 + (Math.round(value) % 2) / 2, ['flat']],
    ['the rail of an ADS1299', () => -187_500, ['railed']],
    ['a rail that was reached earlier', (value, time) => (time < 1 ? value : 187_500), ['railed']],
    ['clipped peaks', (value) => Math.max(value, 4150), ['railed']],
    ['50 Hz', wave(50.1, 100), ['mains']],
    ['60 Hz', wave(59.9, 500), ['mains']],
    ['faint 60 Hz', wave(60, 30), []],
    ['a jolt', bump(500), ['movement']],
    ['a small one', bump(80), []],
    ['a jump', (value, time) => value + (time > 8.2 ? 20_000 : 0), ['movement']],
    [
      'sway and hum',
      (value, time) => wave(2, 300)(wave(60, 300)(value, time), time),
      ['mains', 'movement'],
    ],
  ])('%s', async (_, spoil, flags) => {
    expect(await flagsOf(spoil, rate)).toEqual(flags);
  });
});

test('mains is judged only where the rate can hold it', async () => {
  expect(await flagsOf(wave(50, 100), 110)).toEqual(['mains']);
  expect(await flagsOf(wave(16, 100), 64)).toEqual([]);
});

test.each([
  [{ flatMicrovolts: 300 }, (value) => value, 'flat'],
  [{ railMicrovolts: 4000 }, () => 4200, 'railed'],
  [{ mainsMicrovolts: 20 }, wave(60, 30), 'mains'],
  [{ movementMicrovolts: 40 }, bump(80), 'movement'],
])('a recipe can set %j', async (quality, spoil, flag) => {
  expect(await flagsOf(spoil, 128, quality)).toEqual([flag]);
});

test('a fault marks its own channel, in the windows that hold it, even behind a notch', async () => {
  const signals = EMOTIV.map((_, channel) => generatedEeg(channel, 128 * 14));
  signals[9] = signals[9].map((value, i) =>
    i >> 6 === 13 ? wave(50, 200)(value, i / 128) : value,
  );
  const marked = { O2: ['mains'] };
  const windows = await flagsByWindow(signals, { preprocessing: [{ step: 'notch' }] });
  expect(windows).toEqual([{}, {}, marked, marked, {}, {}]);
});
