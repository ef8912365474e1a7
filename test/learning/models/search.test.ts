import { describe, expect, it } from 'vitest';
import { featuresRead } from '../../../host/learning/heads/heads.ts';
import { fitModel } from '../../../host/learning/models/fit.ts';
import { quantizeModel, trainModel } from '../../../host/learning/models/model.ts';
import { searchRecipe } from '../../../host/learning/models/search.ts';
import { parseRecipe } from '../../../host/learning/recipes/load.ts';
import { featureNames } from '../../../host/pipeline/pipeline.ts';
import { Random } from '../../../host/support/random.ts';
import { QUIET, recipeLike, syntheticExperiment } from '../../helpers/experiments.ts';
import { scratchFolder } from '../../helpers/scratch.ts';

const NEAREST = { kind: 'knn', k: 1, metric: 'euclidean' };
const base = await syntheticExperiment(
  scratchFolder(),
  await recipeLike('wearable-auto', {
    channels: ['F3', 'F4', 'O1', 'O2'],
    calibration: undefined,
    targets: { as: 'quadrant' },
    model: NEAREST,
    search: { features: [['welchPower'], ['mobility']] },
  }),
  { subjects: 8, trialsPerSubject: 8, seconds: 10 },
);
const NAMES = featureNames(base.pipeline.plan);

/** Every feature is noise, but for the mobilities of the windows that `showsLabel` accepts. */
function planted(showsLabel, changes = {}) {
  const random = new Random(1);
  const examples = base.examples.map((example) => ({
    ...example,
    features: Int32Array.from(NAMES, (name) => {
      const shown = name.endsWith('mobility') && showsLabel(example) ? example.truth[0] - 1.5 : 0;
      return 10_000 * (2 * shown + random.normal());
    }),
  }));
  return { ...base, examples, recipe: parseRecipe({ ...base.recipe, ...changes }, 'test') };
}

const always = () => true;
const isOf = (person) => (example) => example.trial.subject === `synthetic-0${person}`;
const choiceOn = (experiment, examples = experiment.examples) =>
  searchRecipe(experiment, examples, QUIET).chosen;

describe('a search', () => {
  it('takes the features that are clearly better, and the board computes only those', async () => {
    const model = await trainModel(planted(always), QUIET);
    expect(model.provenance.chosen).toEqual({
      features: ['mobility'],
      model: NEAREST,
      isDefault: false,
      candidates: 3,
      validation: 'subject',
    });
    const wanted = ['F3', 'F4', 'O1', 'O2'].map((electrode) => `${electrode}.mobility`);
    expect([...featuresRead(model.heads)]).toEqual(wanted);
    expect(featureNames(quantizeModel(model))).toEqual(wanted);
  });

  it('takes the model that is clearly better, also within a flash budget', async () => {
    const experiment = planted(always, { search: { models: [{ kind: 'linear', l2: 3 }] } });
    const { heads, chosen } = await fitModel(experiment, experiment.examples, {
      ...QUIET,
      flashBudget: 1 << 20,
    });
    expect(chosen.model).toMatchObject({ kind: 'linear', l2: 3 });
    expect(heads[0].learned.kind).toBe('linear');
  });

  it('judges ratings by their error', () => {
    const targets = [{ name: 'valence', kind: 'rating', min: 1, max: 9 }];
    const models = [1e9, 1].map((l2) => ({ kind: 'linear', l2 }));
    const experiment = planted(always, { model: models[0], search: { models: [models[1]] } });
    const examples = experiment.examples.map((one) => ({ ...one, truth: [one.truth[0] / 3] }));
    expect(choiceOn({ ...experiment, targets, examples }).model.l2).toBe(1);
  });

  it('keeps the default against a gain that rests on two of eight people', () => {
    const showsLabel = (example) => isOf(1)(example) || isOf(2)(example);
    const choiceWith = (standardErrors) => {
      const experiment = planted(showsLabel, { search: { ...base.recipe.search, standardErrors } });
      // The other six have no signal at all, so every candidate does alike on them.
      for (const example of experiment.examples) if (!showsLabel(example)) example.features.fill(0);
      return choiceOn(experiment);
    };
    expect(choiceWith(2).isDefault).toBe(true);
    expect(choiceWith(0).features).toEqual(['mobility']);
  });

  it('holds out trials for one person, and keeps the default with too few of them', () => {
    const experiment = planted(always);
    const own = experiment.examples.filter(isOf(1));
    expect(choiceOn(experiment, own).validation).toBe('trial');
    const few = own.filter(({ trial }) => Number(trial.trial) <= 4);
    expect(choiceOn(experiment, few)).toMatchObject({ validation: 'none', isDefault: true });
  });

  it('holds out sessions for one person who has several', () => {
    const experiment = planted(always);
    const examples = experiment.examples.map((example) => {
      const trial = { ...example.trial, subject: 'one', session: example.trial.subject };
      return { ...example, trial };
    });
    const chosen = choiceOn(experiment, examples);
    expect(chosen).toMatchObject({ validation: 'session', features: ['mobility'] });
  });

  it('sees nothing of the windows that are held out', () => {
    const isTrainedOn = (example) => [1, 2, 3].some((person) => isOf(person)(example));
    const experiment = planted((example) => !isTrainedOn(example));
    expect(choiceOn(experiment).features).toEqual(['mobility']);
    expect(choiceOn(experiment, experiment.examples.filter(isTrainedOn)).isDefault).toBe(true);
  });

  it('refuses to try a feature that the recipe lacks', () => {
    const experiment = planted(always, { search: { features: [['higuchi']] } });
    expect(() => choiceOn(experiment)).toThrow(/search tries higuchi, which is not among/);
  });
});
