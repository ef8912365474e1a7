import { designPipeline } from '../../../host/pipeline/design/design.ts';
import { decodeValue, toCounts } from '../../../host/pipeline/encoding.ts';
import { featureNames } from '../../../host/pipeline/pipeline.ts';
import { runFloat } from '../../../host/pipeline/engines/float.ts';
import { runReference } from '../../../host/reference/integer/run.ts';
import { recipeLike } from '../../helpers/experiments.ts';

const OF_ANY_SIGNAL = ['differentialEntropy', 'timeEntropy', 'oscillation', 'higuchi'];
const names = [...OF_ANY_SIGNAL, 'waveletRawEntropy', 'welchPower', 'stftPower'];

/** Whatever galvao-knn does not have. */
export const EVERY_FEATURE = {
  preprocessing: [{ step: 'detrend' }, { step: 'averageReference' }],
  bands: { theta: [4, 8], alpha: [8, 16], beta: [16, 32], gamma: [32, 45] },
  bandFilter: { kind: 'butterworth', order: 3 },
  features: [
    { names: OF_ANY_SIGNAL },
    { bands: ['theta', 'alpha', 'beta', 'gamma'], names },
    { bands: ['alpha'], names, asymmetry: 'differential' },
    { bands: ['alpha'], names, asymmetry: 'rational' },
  ],
};

export async function pipelineWith(changes, channels = ['F3', 'F4', 'Cz']) {
  return designPipeline(await recipeLike('galvao-knn', changes), channels);
}

function named(plan, row) {
  return Object.fromEntries(featureNames(plan).map((name, column) => [name, row[column]]));
}

/** For each window, the features by name. */
export function floatRows(pipeline, signals) {
  return [...runFloat(pipeline, signals)].map((row) => named(pipeline.plan, row));
}

export function integerRows({ plan }, signals) {
  return [...runReference(plan, toCounts(plan, signals))].map(({ values }) =>
    named(
      plan,
      plan.features.map((index) => decodeValue(values[index], plan.values[index])),
    ),
  );
}
