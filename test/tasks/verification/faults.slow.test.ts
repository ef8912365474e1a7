// `verify` must be able to fail, and to say where.

import { generateKeyPairSync } from 'node:crypto';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../../codegen/package-root.ts';
import { findBoard } from '../../../host/device/boards/board.ts';
import { buildFirmware } from '../../../host/device/firmware/build.ts';
import { buildModel, signBundle } from '../../../host/device/bundles/build.ts';
import { decodeImage } from '../../../host/device/bundles/image.ts';
import { verificationLines } from '../../../host/tasks/verification/summary.ts';
import { KnownAnswerError } from '../../../host/device/connection/flash.ts';
import { trainModel } from '../../../host/learning/models/model.ts';
import { loadRecipe } from '../../../host/learning/recipes/load.ts';
import { prepareTestSignals, shareWindows } from '../../../host/tasks/verification/test-signals.ts';
import { verifyBoard } from '../../../host/tasks/verification/verify.ts';
import { rig } from '../../helpers/board/rig.ts';
import { flashed } from '../../helpers/boards.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { QUIET, syntheticExperiment } from '../../helpers/experiments.ts';

const folder = scratchFolder();
const experiment = await syntheticExperiment(folder, await loadRecipe('galvao-knn'), {
  channels: ['F3', 'F4', 'O1', 'O2'],
});
const { bundle } = await buildModel(
  await trainModel(experiment, QUIET),
  findBoard('native'),
  'accelerated',
);
const testSignals = await prepareTestSignals(bundle.plan, experiment.dataset.trials, {
  ...QUIET,
  limit: 4,
});
const verify = (device) =>
  verifyBoard(device, bundle, testSignals, { ...QUIET, source: 'test.bundle' });

async function verifyWithFlippedBit(row) {
  const flashFile = join(folder, `flash ${row}`);
  const { device } = await flashed('native', bundle.plan, bundle.provenance, { flashFile });
  expect(await verify(device)).toMatchObject({
    windows: 4,
    mismatches: 0,
    storageFault: undefined,
  });

  const { offset, rowBytes } = bundle.tableEntries.find(({ name }) => name === 'KNN_ROWS_TABLE');
  const inImage = decodeImage(bundle.image, '').tablesOffset + offset + row * rowBytes + 7;
  const file = await open(flashFile, 'r+');
  await file.write(
    Uint8Array.of(bundle.image[inImage] ^ 16),
    0,
    1,
    readFileSync(flashFile).indexOf(bundle.image) + inImage,
  );
  await file.close();
  return verify(device);
}

test('a flipped table bit is located, with the first window that it changes', async () => {
  const result = await verifyWithFlippedBit(2);
  expect(result.storageFault).toMatchObject({ bytes: 1, place: 'KNN_ROWS_TABLE, row 2, byte 7' });
  expect(result.firstMismatch).toMatchObject({
    window: 2,
    stage: 'knn',
    name: 'distance to neighbour 1',
    board: 16,
    reference: 0,
  });
});

test('the same model under a signature is told from damage', async () => {
  const { device } = await rig();
  const signed = signBundle(bundle, generateKeyPairSync('ed25519').privateKey);
  await device.flash(signed.image, 'signed.bundle');
  await expect(verify(device)).rejects.toThrow(/with a different signature/);
});

test('a flipped bit that changes no window is still caught', async () => {
  const result = await verifyWithFlippedBit(25);
  expect(result).toMatchObject({
    mismatches: 1,
    storageFault: { place: 'KNN_ROWS_TABLE, row 25, byte 7' },
  });
  expect(result.firstMismatch).toBeUndefined();
});

test.each([
  ['notch', (plan) => (plan.conditioning[1].sections[0][1] ^= 1 << 12)],
  ['beta filter', (plan) => plan.sources.find(({ name }) => name === 'beta filter').taps[20]++],
  ['wavelet level 2', (plan) => plan.sources.find(({ kind }) => kind === 'wavelet').lowPass[3]++],
  ['scaling', (plan) => (plan.heads[0].scalings[1] += 50_000)],
])('a wrong coefficient is traced to the stage %s', async (stage, spoil) => {
  const wrong = structuredClone(bundle.plan);
  spoil(wrong);
  const result = await verify((await flashed('native', wrong, bundle.provenance)).device);
  expect(result.firstMismatch).toMatchObject({ window: 0, stage, channel: 'F3' });
  expect(result.firstMismatch.board).not.toBe(result.firstMismatch.reference);
});

test.each([
  ['spline.c', '(arriving - leaving) >> 1', '(arriving - leaving) / 2', { stage: 'IMF 1' }],
  [
    'statistics.c',
    'scaled_variance(count - 2',
    'scaled_variance(count - 1',
    { stage: 'hjorth', name: expect.stringMatching(/complexity/) },
  ],
])('a broken kernel in %s is traced to its stage', async (name, right, wrong, expected) => {
  const sourceRoot = join(folder, `firmware ${name}`);
  cpSync(packagePath('firmware'), sourceRoot, { recursive: true });
  const path = join(sourceRoot, 'kernels', name);
  writeFileSync(path, readFileSync(path, 'utf8').replace(right, wrong));
  const firmware = await buildFirmware(findBoard('native'), { sourceRoot });

  const { device } = await rig(findBoard('native'), { firmware });
  await expect(device.flash(bundle.image, 'test.bundle')).rejects.toThrow(KnownAnswerError);
  await device.flash(bundle.image, 'test.bundle', { skipTest: true });
  const result = await verify(device);
  expect(result.storageFault).toBeUndefined();
  expect(result.firstMismatch).toMatchObject({ window: 0, channel: 'F3', ...expected });
  expect(verificationLines(result).join('\n')).toMatch(
    /MISMATCH.*\n.*window 0 of synthetic.*, stage .*, channel F3\n.*board -?\d+, reference -?\d+/,
  );
});

test('windows are shared among recordings, and short ones leave theirs to the others', () => {
  expect(shareWindows([100, 2, 100], 20)).toEqual([10, 2, 8]);
  expect(shareWindows([3, 2], Infinity)).toEqual([3, 2]);
});
