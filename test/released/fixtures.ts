// Each numbered folder here holds files that a release wrote, and is never written again.
// README.md says how they were made.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { writeSyntheticDataset } from '../../host/data/synthetic/dataset.ts';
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

export function unpackFlashFile(release, folder) {
  const path = join(folder, `${release}.flash`);
  writeFileSync(path, gunzipSync(readFileSync(stored(release, 'native.flash.gz'))));
  return path;
}
