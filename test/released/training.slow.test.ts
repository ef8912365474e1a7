// The same data, recipe and seed give the same model as they did in a release.

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readBundle } from '../../host/device/bundles/bundle.ts';
import { quantizeModel, readModel } from '../../host/learning/models/model.ts';
import { readVectors, requireAnswers } from '../../host/tasks/verification/vectors.ts';
import { jsonOf } from '../helpers/cli.ts';
import { scratchFolder } from '../helpers/scratch.ts';
import { MODELS_WITH_VECTORS, predictions, stored, trainingData } from './fixtures.ts';

const data = await trainingData();
const scratch = scratchFolder();

test.each(MODELS_WITH_VECTORS)(
  '%s: the recipe "%s", trained today, gives the stored records and predictions',
  async (release, name) => {
    const [recipe, output] = [stored(release, `${name}.json`), join(scratch, `${name}.model`)];
    await jsonOf(['train', data, '--recipe', recipe, '--no-cache', '-o', output]);
    const retrained = quantizeModel(await readModel(output));
    const vectors = await readVectors(stored(release, `${name}.vectors`));
    expect(() => requireAnswers(retrained, vectors, name)).not.toThrow();
    const { plan } = await readBundle(stored(release, `${name}.bundle`));
    expect(await predictions(retrained, data)).toEqual(await predictions(plan, data));
  },
);
