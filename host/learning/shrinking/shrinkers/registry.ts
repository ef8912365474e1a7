import type { ModelSettings } from '../../learners/registry.ts';
import type { Shrinker, SettingsOf } from '../shrinker.ts';
import { cnn, linear, mlp } from './networks.ts';
import { knn, svm } from './rows.ts';
import { additive, forest, tree } from './trees.ts';

const SHRINKERS: { [Kind in ModelSettings['kind']]: Shrinker<SettingsOf<Kind>> } = {
  knn,
  linear,
  tree,
  additive,
  forest,
  svm,
  mlp,
  cnn,
};

export function shrinkerFor({ kind }: ModelSettings): Shrinker {
  return SHRINKERS[kind];
}
