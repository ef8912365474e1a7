import type { ModelSettings } from '../../learners/registry.ts';
import type { Method, SettingsOf } from '../method.ts';
import { cnn, linear, mlp } from './networks.ts';
import { knn, svm } from './rows.ts';
import { additive, forest, tree } from './trees.ts';

const METHODS: { [Kind in ModelSettings['kind']]: Method<SettingsOf<Kind>> } = {
  knn,
  linear,
  tree,
  additive,
  forest,
  svm,
  mlp,
  cnn,
};

export function methodFor({ kind }: ModelSettings): Method {
  return METHODS[kind];
}
