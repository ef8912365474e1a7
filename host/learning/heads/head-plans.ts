// Quantizes trained heads, and joins them to a pipeline's plan.

import type { HeadPlan, Plan, Target } from '../../../codegen/plan/plan.ts';
import { foldBaseline } from '../calibration/baseline.ts';
import { columnsIn, type Head, featuresRead } from './heads.ts';
import { quantizeProjection } from '../algorithms/projection.ts';
import { learnerFor } from '../learners/registry.ts';
import type { Scaling } from '../scaling.ts';
import { designPipeline } from '../../pipeline/design/design.ts';
import type { Recipe } from '../recipes/recipe.ts';

/**
 * A head's scaling table. Each input has three words: the index of its value, a centre and a gain.
 */
export function scalingTable(sources: number[], { centres, gains }: Scaling): Int32Array {
  return Int32Array.from(
    sources.flatMap((source, input) => [source, centres[input], gains[input]]),
  );
}

/** For each input of a head, the index of the plan's value that it reads. */
export function sourcesOf({ scalings }: HeadPlan): number[] {
  return [...scalings].filter((_, at) => at % 3 === 0);
}

/** The pipeline's plan with the quantized heads added. */
export function completePlan(plan: Plan, targets: Target[], heads: Head[]): Plan {
  const quantize = (head: Head): HeadPlan => {
    const { scaling, baseline, projection, learned } = head;
    const sources = columnsIn(plan, head).map((column) => plan.features[column]);
    return {
      scalings: scalingTable(sources, baseline ? foldBaseline(scaling, baseline) : scaling),
      ...(baseline && { relative: scaling }),
      usualReach: head.usualReach,
      ...(projection && { projection: quantizeProjection(projection) }),
      targets: head.targets,
      model: learnerFor(learned).quantize(learned),
    };
  };
  return { ...plan, targets, heads: heads.map(quantize) };
}

interface PlanSource {
  recipe: Recipe;
  channels: string[];
  targets: Target[];
}

/** The whole plan of a model. It computes only the features that the heads read. */
export function planOf({ recipe, channels, targets }: PlanSource, heads: Head[]): Plan {
  return completePlan(designPipeline(recipe, channels, featuresRead(heads)).plan, targets, heads);
}
