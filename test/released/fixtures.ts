// Each numbered folder here holds files that a release wrote, and is never written again.
// README.md says how they were made.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { writeSyntheticDataset } from '../../host/data/synthetic/dataset.ts';
import { runReference } from '../../host/reference/integer/run.ts';
import { openTestSignals } from '../../host/tasks/verification/test-signals.ts';
import { QUIET } from '../helpers/experiments.ts';
import { scratchFolder } from '../helpers/scratch.ts';

export const stored = (...parts) => join(import.meta.dirname, ...parts);

/** Each has a recipe, a model and a bundle. */
export const MODELS = [
  ...['mixed', 'svm', 'network'].map((name) => ['0.1.0', name]),
  ...['mixed', 'svm', 'linear', 'cnn'].map((name) => ['0.2.0', name]),
];
export const MODELS_WITH_VECTORS = MODELS.filter(([release]) => release !== '0.1.0');

/** The synthetic dataset that every stored model was trained on. */
export async function trainingData() {
  const folder = scratchFolder();
  await writeSyntheticDataset(folder, {
    subjects: 2,
    trialsPerSubject: 4,
    seconds: 12,
    channels: ['F3', 'F4'],
  });
  return folder;
}

/** The integer reference's predictions for every window of the dataset. */
export async function predictions(plan, data) {
  const all = [];
  for await (const { counts } of await openTestSignals(plan, data, QUIET)) {
    all.push(...Array.from(runReference(plan, counts), (window) => window.predictions));
  }
  expect(all.length).toBeGreaterThan(0);
  return all;
}

export function unpackFlashFile(release, folder) {
  const path = join(folder, `${release}.flash`);
  writeFileSync(path, gunzipSync(readFileSync(stored(release, 'native.flash.gz'))));
  return path;
}
