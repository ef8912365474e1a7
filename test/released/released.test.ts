// What users stored with a release opens, whole, today. Each folder here holds what that release
// wrote from the synthetic data below, and is never written again.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { findBoard } from '../../host/device/boards/board.ts';
import { buildModel } from '../../host/device/bundles/build.ts';
import { readBundle } from '../../host/device/bundles/bundle.ts';
import { writeSyntheticDataset } from '../../host/data/synthetic/dataset.ts';
import { readModel } from '../../host/learning/models/model.ts';
import { loadRecipe } from '../../host/learning/recipes/load.ts';
import { runReference } from '../../host/reference/integer/run.ts';
import { openTestSignals } from '../../host/tasks/verification/test-signals.ts';
import { verifyBoard } from '../../host/tasks/verification/verify.ts';
import { rig } from '../helpers/board/rig.ts';
import { scratchFolder } from '../helpers/scratch.ts';
import { QUIET } from '../helpers/experiments.ts';

const native = findBoard('native');
const stored = (name) => join(import.meta.dirname, '0.1.0', name);
const [data, scratch] = [scratchFolder(), scratchFolder()];
await writeSyntheticDataset(data, {
  subjects: 2,
  trialsPerSubject: 4,
  seconds: 12,
  channels: ['F3', 'F4'],
});

async function verified(device, bundle) {
  const testSignals = await openTestSignals(bundle.plan, data, { ...QUIET, limit: 8 });
  return verifyBoard(device, bundle, testSignals, { ...QUIET, source: 'the bundle' });
}

async function predictions(plan) {
  const all = [];
  for await (const { counts } of await openTestSignals(plan, data, QUIET)) {
    all.push(...Array.from(runReference(plan, counts), (window) => window.predictions));
  }
  return all;
}

test.each(['mixed', 'svm', 'network'])(
  'the recipe, model and bundle "%s" still work',
  async (name) => {
    const [model, bundle] = [
      await readModel(stored(`${name}.model`)),
      await readBundle(stored(`${name}.bundle`)),
    ];
    expect(await loadRecipe(stored(`${name}.json`))).toEqual(model.provenance.recipe);
    const { bundle: rebuilt } = await buildModel(model, native, 'accelerated');
    expect(await predictions(rebuilt.plan)).toEqual(await predictions(bundle.plan));

    const { device } = await rig(native);
    for (const each of [bundle, rebuilt]) {
      await device.flash(each.image, name);
      expect(await verified(device, each)).toMatchObject({ windows: 8, mismatches: 0 });
    }
  },
);

test("a board's slots keep their model, calibration and enrolment", async () => {
  const flashFile = join(scratch, 'native.flash');
  writeFileSync(flashFile, gunzipSync(readFileSync(stored('native.flash.gz'))));
  const { device } = await rig(native, { flashFile });
  expect(await verified(device, await readBundle(stored('mixed.bundle')))).toMatchObject({
    mismatches: 0,
    profile: { calibrated: true, enrolledWindows: 4 },
  });
});
