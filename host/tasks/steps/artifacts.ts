// Models and bundles, which a task takes as a path or as a handle, and gives back as a handle.

import {
  type Bundle,
  modelBytes,
  readBundle,
  safeguardsOf,
  writeBundle,
} from '../../device/bundles/bundle.ts';
import { type Model, readModel, writeModel } from '../../learning/models/model.ts';
import { declareInputs, guardingFiles } from '../../support/file-guard.ts';
import type { Bundle as BundleHandle, Model as ModelHandle } from '../options/handles.ts';
import { Handles } from './handles.ts';
import { checkOutput } from './run-task.ts';

export interface BundleFacts {
  recipe: string;
  board: string;
  flavour: 'accelerated' | 'portable';
  featureCount: number;
  /** The next two together. */
  modelBytes: number;
  moduleBytes: number;
  tableBytes: number;
  /** Upper bounds on what the board needs. */
  needs: { flashBytes: number; ramBytes: number; stackBytes: number };
  knownAnswer: boolean;
  /** The key's name, if the bundle is signed. */
  signedBy: string | null;
}

const models = new Handles<ModelHandle, Model>('a path, or a model from train or loadModel');
const bundles = new Handles<BundleHandle, Bundle>('a path, or a bundle from build or loadBundle');

export async function modelFrom(model: string | ModelHandle): Promise<Model> {
  return typeof model === 'string' ? readModel(model) : models.open(model);
}

/** `source` names the bundle in messages. */
export async function bundleFrom(
  bundle: string | BundleHandle,
): Promise<{ bundle: Bundle; source: string }> {
  if (typeof bundle === 'string') return { bundle: await readBundle(bundle), source: bundle };
  return { bundle: bundles.open(bundle), source: 'the bundle' };
}

/** A handle's `save`, which is guarded as a task's output is. */
function saver(inputs: string[], write: (path: string) => Promise<void>): ModelHandle['save'] {
  return (path) =>
    guardingFiles([path], async () => {
      declareInputs(inputs);
      await checkOutput(path);
      await write(path);
    });
}

/** `inputs` are the files that saving must not overwrite. */
export function modelHandle<Facts extends object>(
  model: Model,
  facts: Facts,
  inputs: string[],
): ModelHandle & Facts {
  const handle = {
    ...facts,
    recipe: model.provenance.recipe.name,
    channels: [...model.channels],
    targets: model.targets.map(({ name }) => name),
    save: saver(inputs, (path) => writeModel(path, model)),
  };
  return models.wrap(handle, model);
}

export function bundleHandle<Facts extends object>(
  bundle: Bundle,
  facts: Facts,
  inputs: string[],
): BundleHandle & BundleFacts & Facts {
  const handle = {
    ...facts,
    ...bundleFacts(bundle),
    channels: [...bundle.plan.channels],
    targets: bundle.plan.targets.map(({ name }) => name),
    save: saver(inputs, (path) => writeBundle(path, bundle)),
  };
  return bundles.wrap(handle, bundle);
}

export function bundleFacts(bundle: Bundle): BundleFacts {
  const { board, flavour, plan, moduleBytes, tableBytes, needs } = bundle;
  const sizes = {
    featureCount: plan.features.length,
    modelBytes: modelBytes(bundle),
    moduleBytes,
    tableBytes,
  };
  return {
    recipe: plan.recipe,
    board,
    flavour,
    ...sizes,
    needs: { ...needs },
    ...safeguardsOf(bundle),
  };
}
