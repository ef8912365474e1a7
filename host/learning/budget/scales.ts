// Weighs the heads and the features of one experiment.

import type { Plan } from '../../../codegen/plan/plan.ts';
import type { Experiment } from '../experiments/experiment.ts';
import type { Head } from '../heads/heads.ts';
import { designPipeline } from '../../pipeline/design/design.ts';
import type { Pipeline } from '../../pipeline/pipeline.ts';
import { type Gauge, planOf } from '../shrinking/size.ts';

/** What features weigh depends on no window, so every fold and every budget shares it. */
const remembered = new WeakMap<Pipeline, WeakMap<Gauge, Map<string, Promise<number>>>>();

export class Scales {
  private readonly known: Map<string, Promise<number>>;

  constructor(
    private readonly experiment: Experiment,
    readonly gauge: Gauge,
  ) {
    const byGauge =
      remembered.get(experiment.pipeline) ?? new WeakMap<Gauge, Map<string, Promise<number>>>();
    this.known = byGauge.get(gauge) ?? new Map<string, Promise<number>>();
    remembered.set(experiment.pipeline, byGauge.set(gauge, this.known));
  }

  plan(heads: Head[]): Plan {
    const { recipe, pipeline, targets } = this.experiment;
    return planOf({ recipe, channels: pipeline.plan.channels, targets }, heads);
  }

  heads(heads: Head[]): Promise<number> {
    return this.gauge(this.plan(heads));
  }

  /** A module that computes these features and has no model, with its tables. */
  features(features: string[]): Promise<number> {
    const { recipe, pipeline } = this.experiment;
    const only = new Set(features);
    const key = JSON.stringify([...only].sort());
    const bytes =
      this.known.get(key) ?? this.gauge(designPipeline(recipe, pipeline.plan.channels, only).plan);
    this.known.set(key, bytes);
    return bytes;
  }
}
