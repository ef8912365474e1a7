import { expect, test } from 'vitest';
import { chooseChannels } from '../../../host/pipeline/design/channels.ts';
import { designPipeline } from '../../../host/pipeline/design/design.ts';
import { loadRecipe } from '../../../host/learning/recipes/load.ts';
import { EMOTIV } from '../../helpers/signals.ts';
import { pipelineWith } from './recipes.ts';

test.each([
  ['galvao-knn', EMOTIV, 343],
  ['galvao-knn', ['li-32'], 770],
  ['galvao-forest', EMOTIV, 77],
  ['galvao-forest', ['li-32'], 170],
  ['galvao-mixed', EMOTIV, 343],
  ['li-knn', ['li-10'], 10 * 8],
  ['li-knn', ['li-14'], 14 * 8],
  ['li-knn', ['LI-18'], 18 * 8],
  ['khateeb-svm', undefined, 4 * 6],
  ['kumar-mlp', ['li-32'], 128],
  ['kumar-cnn', ['li-32'], 128],
  ['dadebayev-svm', ['li-32'], 352],
  ['wearable-auto', ['li-32'], 32 * 15],
])('%s on %j has %d features', async (name, requested, count) => {
  const recipe = await loadRecipe(name);
  const { plan } = designPipeline(recipe, chooseChannels(recipe, [], requested));
  expect(plan.features).toHaveLength(count);
});

test.each([
  [3, false],
  [4, true],
])('wearable-auto on %d electrodes has an average reference: %s', async (count, isAveraged) => {
  const { plan } = designPipeline(await loadRecipe('wearable-auto'), EMOTIV.slice(0, count));
  expect(plan.conditioning.some(({ kind }) => kind === 'average')).toBe(isAveraged);
});

const asking = (name, edges?) => ({
  bands: edges ? { odd: edges } : {},
  features: [{ names: [name], ...(edges && { bands: ['odd'] }) }],
});

test.each([
  [asking('waveletEnergy', [32, 65]), /65 Hz, which is above half of the rate/],
  [asking('activity', [32, 64]), /its filter must end below half/],
  [asking('waveletEnergy'), /a wavelet feature needs a band/],
  [asking('imfEnergy'), /an IMF feature needs a band/],
  [asking('welchPower'), /welchPower needs a band/],
  [asking('stftPower', [10.2, 10.8]), /1 Hz apart, and none lies in the band odd/],
  [{ ...asking('higuchi'), windowSeconds: 0.25, hopSeconds: 0.25 }, /needs a window of 64/],
  [{ ...asking('timeEntropy'), windowSeconds: 0.125, hopSeconds: 0.125 }, /needs a window of 20/],
  [{ ...asking('activity', [10, 10.01]), bandFilter: { kind: 'butterworth' } }, /to settle/],
  [{ preprocessing: [{ step: 'averageReference' }] }, /average reference of a single electrode/],
])('%j is refused', async (changes, reason) => {
  await expect(pipelineWith(changes, ['Cz'])).rejects.toThrow(reason);
});
