import { beforeAll, describe, expect, it } from 'vitest';
import { evaluate } from '../../../host/learning/evaluation/evaluate.ts';
import { prepareExperiment } from '../../../host/learning/experiments/experiment.ts';
import { fitHeads } from '../../../host/learning/heads/heads.ts';
import { quantizeModel, trainModel } from '../../../host/learning/models/model.ts';
import { designPipeline } from '../../../host/pipeline/design/design.ts';
import { featureNames } from '../../../host/pipeline/pipeline.ts';
import { parseRecipe } from '../../../host/learning/recipes/load.ts';
import {
  electrodesRead,
  narrowedRecipe,
} from '../../../host/learning/selection/narrowed-recipe.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { QUIET, recipeLike, syntheticExperiment } from '../../helpers/experiments.ts';

const folder = scratchFolder();
const POWER = { bands: ['alpha', 'beta', 'gamma'], names: ['activity', 'mobility'] };
const ASYMMETRY = { asymmetry: 'differential', bands: ['alpha'], names: ['activity'] };
const OVERRIDES = [{ targets: ['valence'], features: [ASYMMETRY], model: { kind: 'linear' } }];

let whole;
beforeAll(async () => {
  const recipe = await recipeLike('galvao-knn', { features: [POWER, ASYMMETRY] });
  const channels = ['F3', 'F4', 'P7', 'P8', 'O1', 'O2'];
  whole = await syntheticExperiment(folder, recipe, { subjects: 3, trialsPerSubject: 4, channels });
});

const changed = (changes) => ({
  ...whole,
  recipe: parseRecipe({ ...whole.recipe, ...changes }, 'test'),
});
const headsOf = (experiment) => fitHeads(experiment, experiment.examples, QUIET);

describe('selection finds the planted effects', () => {
  it('forward: arousal in the power of fast bands', () => {
    const overrides = [{ targets: ['valence'], model: { kind: 'linear' } }];
    const [arousal] = headsOf(changed({ selection: { method: 'forward' }, overrides }));
    expect(arousal.features.length).toBeLessThan(whole.pipeline.plan.features.length / 2);
    expect(arousal.features.join()).toMatch(/F3\.(beta|gamma)\.activity/);
  });

  it('electrodes: valence in the frontal pair, for both heads, and never half of a pair', () => {
    const experiment = changed({
      selection: { method: 'electrodes', keep: 1 },
      overrides: OVERRIDES,
    });
    const heads = headsOf(experiment);
    expect(electrodesRead(experiment, heads)).toEqual(['F3', 'F4']);
  });
});

describe('the narrowed recipe', () => {
  const idle = [{ targets: ['dominance'], features: [POWER], model: { kind: 'tree' } }];
  const both = [{ targets: ['valence', 'arousal'], features: [POWER], model: { kind: 'linear' } }];
  const written = (experiment, heads) =>
    parseRecipe(JSON.parse(JSON.stringify(narrowedRecipe(experiment, heads))), 'written');

  it.each([
    ['rfe', { selection: { method: 'rfe', keep: 3 } }],
    ['an idle override', { selection: { method: 'forward', keep: 2 }, overrides: idle }],
    ['an idle main model', { selection: { method: 'electrodes', keep: 2 }, overrides: both }],
  ])('plans only what was kept: %s', (_, changes) => {
    const experiment = changed(changes);
    const heads = headsOf(experiment);
    const recipe = written(experiment, heads);
    const { plan } = designPipeline(recipe, recipe.channels);
    expect(recipe.selection).toBeUndefined();
    expect(featureNames(plan)).toEqual(heads[0].features);
    expect(plan.channels).toEqual(electrodesRead(experiment, heads));
    expect(plan.values.length).toBeLessThanOrEqual(whole.pipeline.plan.values.length * 0.7);
  });

  it('gives the very same models, from a module that computes a fraction of the values', async () => {
    const experiment = changed({ selection: { method: 'rfe', keep: 2 }, overrides: OVERRIDES });
    const heads = headsOf(experiment);
    const narrow = await prepareExperiment(written(experiment, heads), experiment.dataset, QUIET);
    const model = await trainModel(narrow, QUIET);
    expect(model.heads).toEqual(heads);
    expect(quantizeModel(model).values.length).toBeLessThan(whole.pipeline.plan.values.length / 2);
  });

  it('keeps every electrode of an average reference', () => {
    const preprocessing = [{ step: 'detrend' }, { step: 'averageReference' }];
    const { recipe } = changed({ preprocessing });
    const { channels } = whole.pipeline.plan;
    const experiment = { ...whole, recipe, pipeline: designPipeline(recipe, channels) };
    const heads = [{ features: ['O1.beta.activity'], targets: [0, 1] }];
    expect(written(experiment, heads).channels).toEqual(channels);
  });
});

describe('PCA', () => {
  const selection = { method: 'pca', keep: 5 };

  it('scores in fixed point as in float', async () => {
    const experiment = changed({ selection, model: { kind: 'linear' } });
    const { float, fixed } = (await evaluate(experiment, QUIET)).evaluation.targets.arousal;
    expect(float.pcc).toBeGreaterThan(0.8);
    expect(Math.abs(fixed.pcc - float.pcc)).toBeLessThan(0.01);
  });

  it('is refused for a CNN', () => {
    expect(() => headsOf(changed({ selection, model: { kind: 'cnn' } }))).toThrow(
      /no place on the CNN/,
    );
  });
});

it.each([0, -1, 2.5])('a recipe cannot keep %d', (keep) => {
  expect(() => changed({ selection: { method: 'rfe', keep } })).toThrow(/selection\.keep/);
});
