// The jobs that compute the features of one gapless run of signal. Any worker thread can run them.

import type { Plan } from '../../../codegen/plan/plan.ts';
import { recordLayout } from '../../../codegen/plan/record.ts';
import { lostChannels } from '../features/quality.ts';
import type { FeatureRecipe } from '../recipe/feature-recipe.ts';
import { runFloat } from '../engines/float.ts';
import type { JobDefinition } from '../../support/threads/job.ts';
import { FAULT_BITS, type SignalChecks } from '../../reference/integer/usability.ts';
import { instantiate, V8Engine } from '../engines/v8.ts';
import { designPipeline } from '../design/design.ts';

export interface Extracted<Row> {
  /** One for each window. */
  rows: Row[];
  /** One for each window of fixed-point features. */
  checks: SignalChecks[];
  /** Such as "F3 is flat", for electrodes that gave no EEG in some window. */
  lost: string[];
}

/** Runs the generated module on ADC counts, since models must learn from what a board computes. */
export const FIXED_FEATURES: JobDefinition<
  { plan: Plan; wasm: Uint8Array; tables: Uint8Array },
  Int32Array[],
  Extracted<Int32Array>
> = {
  name: 'fixed features',
  start({ plan, wasm, tables }) {
    const engine = new V8Engine(instantiate(wasm, tables), plan.blockSamples);
    const { qualityAt, reasonsAt, checksAt, valuesAt, digestsAt } = recordLayout(plan);
    const features = Int32Array.from(plan.features);
    return (counts) => {
      const records = Array.from(engine.stream(counts, { words: digestsAt }), ({ words }) => words);
      const lost = records.flatMap((words) =>
        lostChannels(words.subarray(qualityAt), plan.channels),
      );
      return {
        rows: records.map((words) => features.map((index) => words[valuesAt + index])),
        checks: records.map((words) => {
          const [closest, amplitude, humming] = words.subarray(checksAt);
          return { faults: words[reasonsAt] & FAULT_BITS, closest, amplitude, humming };
        }),
        lost: [...new Set(lost)],
      };
    };
  },
};

/** The float reference, on microvolts. */
export const FLOAT_FEATURES: JobDefinition<
  { recipe: FeatureRecipe; channels: string[] },
  Float64Array[],
  Extracted<Float64Array>
> = {
  name: 'float features',
  start({ recipe, channels }) {
    const pipeline = designPipeline(recipe, channels);
    return (microvolts) => ({ rows: [...runFloat(pipeline, microvolts)], checks: [], lost: [] });
  },
};
