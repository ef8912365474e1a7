// A board says when its prediction is not usable, exactly as the reference does.

import { describe, expect, test } from 'vitest';
import { NOTICED_FAULTS, SUBTLE_FAULTS } from '../../../bench/faults.ts';
import { recordLayout } from '../../../codegen/plan/record.ts';
import { SegmentReader } from '../../../host/data/datasets/segments.ts';
import { openDataset } from '../../../host/data/open-dataset.ts';
import { prepareExperiment } from '../../../host/learning/experiments/experiment.ts';
import { quantizeModel, trainModel } from '../../../host/learning/models/model.ts';
import { toCounts } from '../../../host/pipeline/encoding.ts';
import { readRuns } from '../../../host/pipeline/extraction/signals.ts';
import { reasonNames } from '../../../host/pipeline/features/usability.ts';
import { runReference } from '../../../host/reference/integer/run.ts';
import { Random } from '../../../host/support/random.ts';
import { compare } from '../../../host/tasks/verification/compare.ts';
import { flashed } from '../../helpers/boards.ts';
import { QUIET, recipeLike, syntheticExperiment } from '../../helpers/experiments.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { sharedData } from '../../helpers/shared.ts';

const FAULTS = { ...NOTICED_FAULTS, ...SUBTLE_FAULTS };
const gameemo = sharedData('data/gameemo');
const uncalibrated = await recipeLike('wearable', { calibration: undefined, smoothingWindows: 3 });

async function signalOf(trial, plan) {
  return (await readRuns(new SegmentReader(QUIET.reporter), trial, plan))[0].microvolts;
}

const spoilt = (name, clean) => FAULTS[name](clean, 128, new Random(1));
const windowsOf = (plan, signal) => [...runReference(plan, toCounts(plan, signal))];
const reasonsOf = (plan, signal) =>
  windowsOf(plan, signal).map(({ usability }) => reasonNames(usability.reasons));

describe('on synthetic EEG', async () => {
  const shape = { channels: ['F3', 'F4', 'O1', 'O2', 'Cz'], seconds: 20 };
  const experiment = await syntheticExperiment(scratchFolder(), uncalibrated, shape);
  const model = await trainModel(experiment, QUIET);
  const plan = quantizeModel(model);
  const clean = await signalOf(experiment.dataset.trials[0], plan);

  test('a clean signal is usable', () => {
    expect(reasonsOf(plan, clean)).toEqual(new Array(9).fill([]));
  });

  test.each([
    ['off the head, with hum', 'mains'],
    ['off the head, railed', 'railed'],
    ['shorted, with 0.2 µV of noise', 'flat'],
    ['shorted, with 2 µV of noise', 'amplitude'],
    ['one dead, with 0.5 µV of noise', 'flat'],
    ['two bridged, with 0.15 µV of noise', 'bridged'],
    ['45 times too large', 'amplitude'],
    ['45 times too large', 'novelty'],
  ])('%s gives the reason %s', (fault, reason) => {
    const everyWindow = new Array(9).fill(expect.arrayContaining([reason]));
    expect(reasonsOf(plan, spoilt(fault, clean))).toEqual(everyWindow);
  });

  test.each(['mps2-an386', 'riscv32'])('%s decides every fault bit-exactly', async (board) => {
    const { device } = await flashed(board, plan, model.provenance);
    const start = clean.map((samples) => samples.subarray(0, 768));
    const signals = Object.keys(FAULTS).map((name) => ({
      name,
      counts: toCounts(plan, spoilt(name, start)),
    }));
    expect(await compare(plan, device, signals, QUIET)).toMatchObject({
      windows: 2 * signals.length,
      mismatches: 0,
    });
  });

  test('a window that is not usable stays out of the smoothing', async () => {
    const signal = clean.map((samples) => samples.slice());
    signal[1].fill(signal[1][1100], 1100, 1250);
    const own = windowsOf({ ...plan, smoothingWindows: 1 }, signal);
    const kept = own.filter(({ usability }) => usability.reasons === 0);
    expect(kept).toHaveLength(own.length - 2);
    const means = kept.map((_, at) => {
      const latest = kept.slice(Math.max(at - 2, 0), at + 1);
      return Math.round(latest.reduce((sum, one) => sum + one.predictions[0], 0) / latest.length);
    });

    const { device } = await flashed('native', plan, model.provenance);
    const { liveWords, reasonsAt } = recordLayout(plan);
    const said = [];
    for await (const { words } of device.stream(toCounts(plan, signal), { words: liveWords }))
      if (words[reasonsAt] === 0) said.push(words[0]);
    expect(said).toEqual(means);
  });

  test('an electrode whose features are not read is judged too', async () => {
    const { provenance, channels } = model;
    const recipe = await recipeLike('wearable', {
      ...uncalibrated,
      selection: { method: 'rfe', keep: 2 },
    });
    const lean = quantizeModel(await trainModel({ ...experiment, recipe }, QUIET));
    const { device } = await flashed('native', lean, provenance);
    const unread = channels.findIndex((_, at) =>
      lean.groups.every((own) => !own.channels.includes(at)),
    );
    const bridged = clean.with(unread, clean.at(unread - 1));
    expect(reasonsOf(lean, bridged)[0]).toContain('bridged');
    const counts = toCounts(lean, bridged);
    expect(await compare(lean, device, [{ name: 'bridged', counts }], QUIET)).toMatchObject({
      mismatches: 0,
    });
  });

  test('a model that calibrates is not usable until it has been', async () => {
    const calibrating = await syntheticExperiment(
      scratchFolder(),
      await recipeLike('wearable'),
      shape,
    );
    const own = quantizeModel(await trainModel(calibrating, QUIET));
    expect(reasonsOf(own, clean)).toEqual(
      new Array(9).fill(expect.arrayContaining(['uncalibrated'])),
    );
  });
});

test.skipIf(gameemo.absent)(
  'on a new person of GAMEEMO, nine clean windows in ten are usable, and one faulty one at most',
  async () => {
    const dataset = await openDataset(gameemo.path);
    const [heldOut] = dataset.trials;
    const trials = dataset.trials
      .filter(({ subject }) => subject !== heldOut.subject)
      .map((trial) => ({ ...trial, endSeconds: 60 }));
    const experiment = await prepareExperiment(uncalibrated, { ...dataset, trials }, QUIET);
    const plan = quantizeModel(await trainModel(experiment, QUIET));
    const clean = await signalOf({ ...heldOut, endSeconds: 60 }, plan);
    const usableShare = (signal) => {
      const reasons = reasonsOf(plan, signal);
      return reasons.filter((own) => own.length === 0).length / reasons.length;
    };
    expect(usableShare(clean)).toBeGreaterThanOrEqual(0.9);
    for (const name of Object.keys(NOTICED_FAULTS))
      expect(usableShare(spoilt(name, clean)), name).toBeLessThanOrEqual(0.1);
    const unrelated = reasonsOf(plan, spoilt('off the head, with no hum', clean));
    expect(unrelated.flat()).toContain('unrelated');
  },
);
