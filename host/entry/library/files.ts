// Datasets, models and bundles, as the library hands them out.

import * as bundleFiles from '../../device/bundles/bundle.ts';
import type { Dataset as OpenDataset } from '../../data/datasets/dataset.ts';
import { openDataset } from '../../data/open-dataset.ts';
import { datasetOptionsOf } from './sources.ts';
import * as modelFiles from '../../learning/models/model.ts';

import { Handles } from './handles.ts';
import { checked, dataOptions } from './options.ts';
import type { Bundle, DataOptions, Dataset, Model } from './types.ts';

/** @internal */
export const datasets = new Handles<Dataset, OpenDataset>('a dataset from loadDataset');
/** @internal */
export const models = new Handles<Model, modelFiles.Model>('a model from train or loadModel');
/** @internal */
export const bundles = new Handles<Bundle, bundleFiles.Bundle>('a bundle from build or loadBundle');

/** @internal */
export function modelHandle(model: modelFiles.Model): Model {
  const outer: Model = {
    recipe: model.provenance.recipe.name,
    channels: [...model.channels],
    targets: model.targets.map(({ name }) => name),
    save: (path) => modelFiles.writeModel(path, model),
  };
  return models.wrap(outer, model);
}

/** @internal */
export function bundleHandle(bundle: bundleFiles.Bundle): Bundle {
  const outer: Bundle = {
    recipe: bundle.plan.recipe,
    channels: [...bundle.plan.channels],
    targets: bundle.plan.targets.map(({ name }) => name),
    board: bundle.board,
    modelBytes: bundleFiles.modelBytes(bundle),
    save: (path) => bundleFiles.writeBundle(path, bundle),
  };
  return bundles.wrap(outer, bundle);
}

/** A folder with `trials.csv`, that file, or a known layout. */
export async function loadDataset(path: string, options: DataOptions = {}): Promise<Dataset> {
  const given = checked(dataOptions, options, 'loadDataset');
  const dataset = await openDataset(path, datasetOptionsOf(given, given.reporter));
  const trials = dataset.trials.map(({ subject, trial }) => ({ subject, trial }));
  return datasets.wrap({ trials, synthetic: dataset.synthetic }, dataset);
}

export async function loadModel(path: string): Promise<Model> {
  return modelHandle(await modelFiles.readModel(path));
}

export async function loadBundle(path: string): Promise<Bundle> {
  return bundleHandle(await bundleFiles.readBundle(path));
}
