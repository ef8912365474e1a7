// Submits runs of signal to the fixed-point and the float feature jobs.

import { generateDesktopModule } from '../../../codegen/module.ts';
import type { Plan } from '../../../codegen/plan/plan.ts';
import type { FeatureRecipe } from '../recipe/feature-recipe.ts';
import type { Run } from '../../data/recordings/recording.ts';
import { Job, type Pending } from '../../support/threads/job.ts';
import { type Extracted, FIXED_FEATURES, FLOAT_FEATURES } from './extractor.ts';

export interface Rows {
  /** Encoded, as the module computes them. */
  fixed: Int32Array;
  /** In physical units, from the float reference. */
  float: Float64Array;
}

export type Kind = keyof Rows;
export type CountedRun = Run & { counts: Int32Array[] };

/** Each job starts when it is first needed, because the fixed-point one must compile a module. */
export class FeatureJobs {
  private fixed?: Promise<Job<unknown, Int32Array[], Extracted<Rows['fixed']>>>;
  private float?: Job<unknown, Float64Array[], Extracted<Rows['float']>>;

  constructor(
    private readonly recipe: FeatureRecipe,
    private readonly channels: string[],
    private readonly plan: Plan,
  ) {}

  submit<K extends Kind>(kind: K, run: CountedRun): Promise<Pending<Extracted<Rows[K]>>>;
  async submit(kind: Kind, run: CountedRun): Promise<Pending<Extracted<Rows[Kind]>>> {
    const { recipe, channels, plan } = this;
    if (kind === 'fixed') {
      this.fixed ??= generateDesktopModule(plan).then(
        (module) => new Job(FIXED_FEATURES, { plan, ...module }),
      );
      return (await this.fixed).submit(run.counts);
    }
    this.float ??= new Job(FLOAT_FEATURES, { recipe, channels });
    // Copied, because sending a view to a worker would clone the whole recording behind it.
    return this.float.submit(run.microvolts.map((samples) => samples.slice()));
  }
}
