// Opens a dataset, a model or a bundle once, for a program that passes it to several tasks.

import { guardingFiles } from '../support/file-guard.ts';
import type { Bundle, Dataset, Model } from './options/handles.ts';
import type { OptionsOf } from './options/tasks.ts';
import { bundleFrom, bundleHandle, modelFrom, modelHandle } from './steps/artifacts.ts';
import { datasetHandle } from './steps/data.ts';
import { runTask } from './steps/run-task.ts';

/** Opens a folder with `trials.csv`, that file, or a known layout. */
export function loadDataset(path: string, given: OptionsOf<'loadDataset'> = {}): Promise<Dataset> {
  return runTask('loadDataset', given, (options) => datasetHandle(path, options));
}

export function loadModel(path: string): Promise<Model> {
  return guardingFiles([], async () => modelHandle(await modelFrom(path), {}, []));
}

export function loadBundle(path: string): Promise<Bundle> {
  return guardingFiles([], async () => bundleHandle((await bundleFrom(path)).bundle, {}, []));
}
