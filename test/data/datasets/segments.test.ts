import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openDataset } from '../../../host/data/open-dataset.ts';
import { SegmentReader } from '../../../host/data/datasets/segments.ts';
import { writeSyntheticDataset } from '../../../host/data/synthetic/dataset.ts';
import { collectingReporter } from '../formats/fixtures.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { sharedData } from '../../helpers/shared.ts';

const folder = scratchFolder();
const data = sharedData('data');

test('holds the last recording only, warns once, and names the origin', async () => {
  const [a, b] = ['a.csv', 'b.csv'].map((name) => {
    writeFileSync(join(folder, name), 'F3,ECG\n1,2\n\n3,4\n');
    return {
      file: join(folder, name),
      subject: 'S',
      trial: name,
      sampleRate: 128,
      origin: 'm.csv line 2',
    };
  });
  const reporter = collectingReporter();
  const reader = new SegmentReader(reporter);
  for (const segment of [a, b, a]) expect(await reader.channelNames(segment)).toEqual(['F3']);
  expect(reporter.warnings).toHaveLength(2);

  for (const { file } of [a, b]) rmSync(file);
  expect([...(await reader.readRuns(a, ['F3'], 128))[0].microvolts[0]]).toEqual([1, 3]);
  await expect(reader.readRuns(a, ['C4'], 128)).rejects.toThrow(/^m.csv line 2: .*no channel C4/);
  await expect(reader.readRuns(b, ['F3'], 128)).rejects.toThrow(/^m.csv line 2: .*does not exist/);
});

/** The logarithm of the power in a band, from one-second Fourier transforms at 128 Hz. */
function logPower(samples: Float64Array, low: number, high: number) {
  let power = 0;
  for (let start = 0; start + 128 <= samples.length; start += 128) {
    const second = samples.subarray(start, start + 128);
    for (let hz = low; hz <= high; hz++) {
      for (const wave of [Math.cos, Math.sin]) {
        power += second.reduce((sum, x, n) => sum + x * wave((Math.PI * hz * n) / 64), 0) ** 2;
      }
    }
  }
  return Math.log(power);
}

function correlation(pairs: number[][]) {
  const [x, y] = [0, 1].map((side) => {
    const mean = pairs.reduce((sum, pair) => sum + pair[side], 0) / pairs.length;
    return pairs.map((pair) => pair[side] - mean);
  });
  return x.reduce((sum, value, n) => sum + value * y[n], 0) / Math.hypot(...x) / Math.hypot(...y);
}

test('synthetic EEG is marked, and follows its ratings', async () => {
  await writeSyntheticDataset(join(folder, 'made'), { channels: ['F3', 'F4'], seconds: 20 });
  const dataset = await openDataset(join(folder, 'made'));
  expect(dataset.synthetic).toBe(true);
  expect(dataset.trials).toHaveLength(16);
  const reader = new SegmentReader();
  const [byValence, byArousal]: number[][][] = [[], []];
  for (const trial of dataset.trials) {
    const [left, right] = (await reader.readRuns(trial, ['F3', 'F4'], 128))[0].microvolts;
    expect(Math.abs(left[0] - 4200)).toBeLessThan(300);
    byValence.push([Number(trial.valence), logPower(right, 8, 12) - logPower(left, 8, 12)]);
    byArousal.push([Number(trial.arousal), logPower(left, 16, 42)]);
  }
  expect(correlation(byValence)).toBeGreaterThan(0.8);
  expect(correlation(byArousal)).toBeGreaterThan(0.8);
});

test('the seed alone decides a synthetic recording', async () => {
  const made = async (seed: number) => {
    await writeSyntheticDataset(folder, { subjects: 1, trialsPerSubject: 1, seconds: 1, seed });
    return readFileSync(join(folder, 'synthetic-01-trial-1.csv'), 'utf8');
  };
  expect(await made(1)).toBe(await made(1));
  expect(await made(1)).not.toBe(await made(2));
});

test.skipIf(data.absent).each([
  { name: 'gameemo', trials: 12, baselines: 0, channels: 14, samples: 38_252 },
  { name: 'eegmat', trials: 36, baselines: 18, channels: 19, samples: 148 * 128 },
])('reads every trial of $name without a warning', async (known) => {
  const reporter = collectingReporter();
  const dataset = await openDataset(join(data.path, known.name), { reporter });
  expect(dataset.trials).toHaveLength(known.trials);
  expect(dataset.baselines).toHaveLength(known.baselines);
  const reader = new SegmentReader(reporter);
  const lengths = [];
  for (const trial of dataset.trials) {
    expect(await reader.channelNames(trial)).toHaveLength(known.channels);
    lengths.push((await reader.readRuns(trial, ['T7', 'P8'], 128))[0].microvolts[0].length);
  }
  expect(lengths[0]).toBe(known.samples);
  expect(reporter.warnings).toEqual([]);
});
