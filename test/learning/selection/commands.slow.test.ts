import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { writeSyntheticDataset } from '../../../host/data/synthetic/dataset.ts';
import { pairedTest } from '../../../host/learning/evaluation/t-test.ts';
import { eegforge, expectRefusal, jsonOf } from '../../helpers/cli.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { recipeLike } from '../../helpers/experiments.ts';

const cwd = scratchFolder();
const HERE = { cwd, env: { ...process.env, EEGFORGE_CACHE: join(cwd, 'cache') } };
const words = (line) => line.split(' ');

beforeAll(async () => {
  const channels = ['F3', 'F4', 'O1', 'O2'];
  await writeSyntheticDataset(join(cwd, 'data'), { subjects: 4, seconds: 10, channels });
  const recipes = {
    exact: {},
    low: { targets: { as: 'highLow', threshold: 3.5 }, windowSeconds: 2 },
    high: { targets: { as: 'highLow', threshold: 6.5 } },
  };
  const features = [{ bands: ['alpha', 'beta'], names: ['activity', 'mobility'] }];
  for (const [name, changes] of Object.entries(recipes)) {
    const recipe = await recipeLike('galvao-knn', { name, features, ...changes });
    writeFileSync(join(cwd, `${name}.json`), JSON.stringify(recipe));
  }
});

describe('select', () => {
  it('writes a recipe, and warns against scoring it on the same data', async () => {
    const line = 'select data --recipe exact.json --method electrodes --keep 50% -o two.json';
    const { status, stdout, stderr } = await eegforge(words(line), HERE);
    expect(status, stderr).toBe(0);
    expect(stdout).toMatch(/8 of 16 features[^]*beta\.mobility +\w+, \w+\n/);
    expect(stdout).toMatch(/subject split[^]*trivial[^]*selected[^]*full/);
    expect(stderr).toMatch(/optimistic/);
    expect(JSON.parse(readFileSync(join(cwd, 'two.json'))).channels).toHaveLength(2);
  });

  it('writes PCA as a setting', async () => {
    const line = 'select data --recipe high.json --method pca --keep 3 --split trial -o pca.json';
    const result = await jsonOf(words(line), HERE);
    expect(result).toMatchObject({ split: 'trial', folds: 16, kept: [{ components: 3 }] });
    expect(JSON.parse(readFileSync(join(cwd, 'pca.json'))).selection).toEqual({
      method: 'pca',
      keep: 3,
    });
  });

  it('refuses a count that is not whole', async () => {
    await expectRefusal(
      words('select data --method rfe --keep 2.5 -o no.json'),
      2,
      /Give a count/,
      HERE,
    );
    expect(existsSync(join(cwd, 'no.json'))).toBe(false);
  });
});

describe('compare', () => {
  it("compares ratings with classes as high or low, at the classifier's cut", async () => {
    const result = await jsonOf(words('compare data exact.json --recipe low.json'), HERE);
    expect(result).toMatchObject({ split: 'subject', folds: 4, threshold: 3.5, synthetic: true });
    const [a, b] = result.recipes;
    expect(a.windows).toBeLessThan(b.windows);
    const alone = await jsonOf(words('evaluate data --recipe low.json'), HERE);
    expect(b.targets.valence).toEqual(alone.targets.valence);
    expect(result.tests.map(({ target }) => target)).toEqual(['valence', 'arousal', 'quadrant']);
    expect(result.tests[0]).toMatchObject({
      score: 'balancedAccuracy',
      p: pairedTest(a.foldScores.valence, b.foldScores.valence).p,
    });
  });

  it('says that folds share training data', async () => {
    const line = 'compare data --recipe low.json,high.json --threshold 5';
    const { stdout } = await eegforge(words(line), HERE);
    expect(stdout).toMatch(/Holm's correction for 3 tests[^]*share training data[^]*above 5 on/);
  });

  it.each([
    ['exact.json', /takes 2 to 32 recipes/],
    ['low.json high.json', /different trials of data high.*--threshold/],
    ['exact.json khateeb-svm', /share no target/],
    ['exact.json low.json --split blocked', /fewer than two folds/],
  ])('refuses %s', (rest, message) =>
    expectRefusal(words(`compare data ${rest}`), 2, message, HERE),
  );
});
