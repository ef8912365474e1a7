// An export, built and run outside the checkout as a team would. Each model is exported over the
// one before, so that wasm3 and the kernels are compiled once.

import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { packagePath } from '../../../codegen/package-root.ts';
import { findBoard } from '../../../host/device/boards/board.ts';
import { buildPlan } from '../../../host/device/bundles/build.ts';
import { writeBundle } from '../../../host/device/bundles/bundle.ts';
import { describeModel as describeModel } from '../../../host/device/bundles/description.ts';
import { namePredictions } from '../../../host/tasks/monitoring/interpret.ts';
import { decodeImage, encodeImage } from '../../../host/device/bundles/image.ts';
import { cBytes } from '../../../host/tasks/c-export/model-source.ts';
import { exportLibrary } from '../../../host/tasks/c-export/library.ts';
import { qualityBits } from '../../../host/pipeline/features/quality.ts';
import { quantizeModel, writeModel } from '../../../host/learning/models/model.ts';
import { toCounts } from '../../../host/pipeline/encoding.ts';
import { convertSignal } from '../../../bench/conversion.ts';
import { runReference } from '../../../host/reference/integer/run.ts';
import { applyWearerProfile } from '../../../host/learning/calibration/wearer-profile.ts';
import { decodeWearerProfile } from '../../../host/device/wearer/wearer-profile.ts';
import { expectRefusal, jsonOf } from '../../helpers/cli.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { edgeSignals, generatedEeg } from '../../helpers/signals.ts';
import { QUIET } from '../../helpers/experiments.ts';
import { buildSketch, execute, runSketch, trained } from './support.ts';

const [OK, ARGUMENT, STOPPED, MEMORY, DAMAGED, MISMATCH, PROFILE] = [0, -1, -2, -3, -4, -6, -7];

const folder = scratchFolder();
const at = (...names) => join(folder, ...names);
const library = at('our model');
cpSync(packagePath('test', 'tasks', 'c-export', 'project'), folder, { recursive: true });

const build = () => execute('cmake', ['--build', at('build')]);
const selfTest = () => execute(at('build', 'our model', 'eegforge_self_test')).catch((end) => end);

async function stream(...commands) {
  const { stdout } = await execute(at('build', 'stream'), commands, { cwd: folder });
  return stdout.trim().split('\n').map(JSON.parse);
}

function writeFrames(counts) {
  const frames = Array.from(counts[0], (_, frame) => counts.map((samples) => samples[frame]));
  writeFileSync(at('frames'), Int32Array.from(frames.flat()));
}

function expectedOf(plan, counts) {
  return [...runReference(plan, counts)].map(({ predictions, ...status }, window) => {
    const named = namePredictions(plan.targets, predictions);
    const targets = plan.targets.map(({ kind, name, threshold }, index) => [
      name,
      kind === 'class'
        ? [predictions[index], 0, named[name]]
        : [
            predictions[index],
            Math.round(1000 * named[name]),
            named[name] > threshold ? 'high' : 'low',
          ],
    ]);
    const quality = plan.channels.map((name, index) => [name, qualityBits(status.quality, index)]);
    return {
      window,
      novelty: status.novelty,
      saturated: status.saturated,
      targets: Object.fromEntries(targets),
      quality: Object.fromEntries(quality),
      usable: status.usability.reasons === 0,
      reasons: status.usability.reasons,
    };
  });
}

const eeg = (plan, frames) => plan.channels.map((_, channel) => generatedEeg(channel, frames));

describe('a bundle that rates', async () => {
  const model = await trained('galvao-knn', {}, 'F3 F4 F7 F8 C3 C4 P3 P4 Cz'.split(' '));
  const plan = quantizeModel(model);
  const { bundle } = await buildPlan(
    plan,
    model.provenance,
    findBoard('mps2-an386'),
    'accelerated',
  );

  beforeAll(async () => {
    await writeBundle(at('mood.bundle'), bundle);
    await jsonOf(['export', at('mood.bundle'), '-o', library]);
    await execute('cmake', ['-S', folder, '-B', at('build')]);
    await build();
  });

  test('passes its self-test', async () => {
    expect((await selfTest()).stdout).toMatch(/^Self-test passed/);
    const blocks = plan.windowSamples / plan.blockSamples;
    expect(await stream('init', 'test', 'kept-alive')).toEqual([OK, OK, blocks]);
  });

  test('predicts as the reference does, also after a restart and a self-test', async () => {
    // The stream ends inside a block, and some of its samples lie beyond 24 bits.
    const faulty = edgeSignals(9, 1501);
    const signals = eeg(plan, 1501).map((samples, index) => (index % 2 ? samples : faulty[index]));
    const counts = signals.map((samples) => Int32Array.from(samples, (value) => 32 * value));
    writeFrames(counts);
    const expected = expectedOf(plan, counts);
    expect(new Set(expected.flatMap(({ quality }) => Object.values(quality))).size).toBeGreaterThan(
      2,
    );
    const run = [OK, ...expected, OK];
    expect(
      await stream('init', 'push=frames', 'restart', 'push=frames', 'test', 'push=frames'),
    ).toEqual([...run, ...run, ...run]);
  });

  test('says what is wrong with a call, and needs exactly the memory that it reports', async () => {
    expect(await stream('push', 'restart', 'test', 'profile', 'init', 'push')).toEqual([
      ...[STOPPED, STOPPED, STOPPED, STOPPED, OK, ARGUMENT],
    ]);
    const [, used] = await stream('init', 'used');
    const sizes = Array.from({ length: 200 }, (_, step) => Math.floor((used * step) / 200));
    const tooLittle = [...sizes, 3, used - 1].map((bytes) => `init=${bytes}`);
    expect(await stream(...tooLittle, 'restart', `init=${used}`, 'test')).toEqual([
      ...tooLittle.map(() => MEMORY),
      ...[STOPPED, OK, OK],
    ]);
  });

  test('builds as an Arduino library for a Cortex-M4, and keeps to its bounds under emulation', async () => {
    mkdirSync(at('sketch'));
    const program = await buildSketch(library, at('sketch'), 'cortex-m4');
    const { stdout: symbols } = await execute('arm-none-eabi-nm', [program]);
    expect(symbols).not.toMatch(/ (_?malloc(_r)?|__aeabi_[fd]\w+)$/m);
    const printed = await runSketch(program);
    expect(printed).toMatch(/^Self-test passed\nvalence: (low|high)\narousal: (low|high)\n/m);
    for (const name of ['memory', 'stack']) {
      const [, used, promised] = printed.match(`${name} (\\d+) of (\\d+)`).map(Number);
      expect(used).toBeLessThanOrEqual(promised);
    }
  });

  test('fails its self-test with a damaged table byte, even under a mended checksum', async () => {
    const path = join(library, 'src', 'library', 'exported.c');
    const original = readFileSync(path, 'utf8');
    const withImage = async (image) => {
      writeFileSync(path, original.replace(cBytes(bundle.image), cBytes(image)));
      await build();
    };
    const contents = decodeImage(bundle.image, 'test');
    const { offset } = bundle.tableEntries.find(({ name }) => /scal/i.test(name));
    // The second word of a scaling is the input's centre.
    const place = offset + 6;
    const flipped = (bytes, index) => bytes.with(index, bytes[index] ^ 0x10);

    await withImage(flipped(bundle.image, contents.tablesOffset + place));
    expect(await stream('init', 'push')).toEqual([DAMAGED, STOPPED]);
    await withImage(encodeImage({ ...contents, tables: flipped(contents.tables, place) }));
    expect(await stream('init', 'test', 'push')).toEqual([OK, MISMATCH, STOPPED]);
    expect(await selfTest()).toMatchObject({ code: 1, stdout: expect.stringMatching(/differ/) });
    writeFileSync(path, original);
  });

  test.each([250, 50])('converts input at %i Hz as the reference does', async (inputRate) => {
    await exportLibrary(bundle, library, { source: 'test', inputRate, ...QUIET });
    await build();
    const counts = toCounts(plan, eeg(plan, 9 * inputRate));
    writeFrames(counts);
    const format = decodeImage(bundle.image, 'test');
    const converted = convertSignal(counts, { ...format, sampleRate: inputRate }, format);
    const run = [OK, ...expectedOf(plan, converted), OK];
    expect(await stream('init=100', 'init', 'push=frames', 'restart', 'push=frames')).toEqual([
      MEMORY,
      ...run,
      ...run,
    ]);
  });

  test('refuses a rate that it cannot convert', async () => {
    const options = { source: 'test', inputRate: 100_000, ...QUIET };
    await expect(exportLibrary(bundle, library, options)).rejects.toThrow(
      /--input-rate from \d+ to/,
    );
  });

  test('has no use for a profile', async () => {
    const operands = ['baseline', at('mood.bundle'), at('rest.csv'), '-o', at('none')];
    await expectRefusal(operands, 2, /needs no wearer profile.*--calibration mean/);
  });
});

describe('a model file that calibrates and classifies', async () => {
  const changes = { calibration: { seconds: 6 }, smoothingWindows: 1, targets: { as: 'highLow' } };
  const model = await trained('wearable', changes);
  const plan = quantizeModel(model);
  const { bundle } = await buildPlan(plan, model.provenance, findBoard('native'), 'portable');
  const profileOf = (signals) => {
    const rows = Array.from(signals[0], (_, frame) => signals.map((samples) => samples[frame]));
    writeFileSync(at('rest.csv'), [plan.channels, ...rows].join('\n'));
    return ['baseline', at('calm.bundle'), at('rest.csv'), '--rate', '128', '-o', at('wearer')];
  };

  beforeAll(async () => {
    await writeModel(at('calm.model'), model);
    await writeBundle(at('calm.bundle'), bundle);
    await jsonOf(['export', at('calm.model'), '-o', library]);
    await build();
  });

  test("takes a wearer's profile, and refuses one that is damaged or another model's", async () => {
    await jsonOf(profileOf(eeg(plan, 1024)));
    const file = readFileSync(at('wearer'));
    const { heads } = decodeWearerProfile(
      file.subarray(24),
      describeModel(plan, model.provenance),
      '',
    );
    const counts = toCounts(plan, eeg(plan, 1024));
    writeFrames(counts);
    const [average, own] = [
      expectedOf(plan, counts),
      expectedOf(applyWearerProfile(plan, heads), counts),
    ];
    // The stream is the rest itself, which the profile must bring nearer to the training data.
    expect(own[0].novelty).toBeLessThan(average[0].novelty);
    expect(
      await stream('init', 'profile=wearer', 'test', 'push=frames', 'profile', 'push=frames'),
    ).toEqual([OK, OK, OK, ...own, OK, OK, ...average, OK]);

    const spoiled = [0, 4, 8, 15, 16, 40].map((index) => file.with(index, file[index] ^ 1));
    spoiled.push(file.subarray(0, 10), file.subarray(0, -1));
    spoiled.forEach((bytes, index) => writeFileSync(at(`bad${index}`), bytes));
    expect(
      await stream('init', ...spoiled.map((_, index) => `profile=bad${index}`), 'push=frames'),
    ).toEqual([OK, ...spoiled.map(() => PROFILE), ...average, OK]);
  });

  test('is not calibrated on a flat electrode', async () => {
    const signals = eeg(plan, 1024);
    signals[1].fill(4200);
    await expectRefusal(profileOf(signals), 1, `${plan.channels[1]} is flat`);
  });

  test("users' text stays text, in a portable bundle that has no known answer", async () => {
    const awkward = ['"\\\n#error */', '??/%s\t1é😀@SOURCES@'];
    const renamed = {
      ...plan,
      recipe: `${awkward.join('')}/* @MODEL@ */\\`,
      channels: [...awkward, '/*\\'],
      targets: plan.targets.map((target, index) => ({
        ...target,
        name: awkward[index],
        labels: awkward,
      })),
    };
    const image = encodeImage({ ...decodeImage(bundle.image, 'test'), test: undefined });
    await exportLibrary({ ...bundle, image, plan: renamed }, library, { source: 'test', ...QUIET });
    await build();
    const counts = toCounts(plan, eeg(plan, 768));
    writeFrames(counts);
    const expected = expectedOf(renamed, counts);
    expect(await stream('init', 'test', 'push=frames')).toEqual([OK, OK, ...expected, OK]);
  });
});
