// A model is a trained recipe, not yet quantized. It suits any board.

import { z } from 'zod';
import { name } from '../../../codegen/plan/fields.ts';
import { type Plan, targetSchema } from '../../../codegen/plan/plan.ts';
import { limitsSchema } from '../../../codegen/plan/usability.ts';
import { planOf } from '../heads/head-plans.ts';
import { type Experiment, limitsFor } from '../experiments/experiment.ts';
import { fitModel, type ModelOptions } from './fit.ts';
import { headSchema } from '../heads/heads.ts';
import { readContainer, writeContainer } from '../../support/container.ts';
import { TOOL_VERSION } from '../../support/version.ts';
import { provenanceSchema } from './provenance.ts';

const modelSchema = z.strictObject({
  provenance: provenanceSchema,
  channels: z.array(name).min(1),
  targets: z.array(targetSchema).min(1),
  heads: z.array(headSchema).min(1),
  /** Of a usable window. Absent from a model that was trained before 0.3.0. */
  limits: limitsSchema.optional(),
});

export type Model = z.infer<typeof modelSchema>;

export async function trainModel(experiment: Experiment, options: ModelOptions): Promise<Model> {
  const { recipe, dataHash, dataset, examples, pipeline, targets } = experiment;
  options.reporter.progress('Training');
  const { heads, chosen, shrunk } = await fitModel(experiment, examples, options);
  // Parsing puts the keys in a fixed order, so the bundle is the same whether or not the model was
  // saved and read back first.
  return modelSchema.parse({
    provenance: {
      toolVersion: TOOL_VERSION,
      recipe,
      dataHash,
      synthetic: dataset.synthetic,
      seed: options.seed,
      windows: examples.length,
      ...(chosen && { chosen }),
      ...(shrunk && { shrunk }),
    },
    channels: pipeline.plan.channels,
    targets,
    heads,
    limits: limitsFor(experiment, examples),
  } satisfies Model);
}

export function quantizeModel({ provenance, channels, targets, heads, limits }: Model): Plan {
  return planOf({ recipe: provenance.recipe, channels, targets, limits }, heads);
}

export function readModel(path: string): Promise<Model> {
  return readContainer('model', path, modelSchema);
}

export function writeModel(path: string, model: Model): Promise<void> {
  return writeContainer('model', path, model);
}
