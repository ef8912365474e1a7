// What heads take of flash. The sizes come from the code generator and the compiler, as `build`'s do.

import { ModuleWriter } from '../../../codegen/generate/module-writer.ts';
import { writePipeline } from '../../../codegen/generate/pipeline.ts';
import type { Flavour } from '../../../codegen/generate/sources.ts';
import { generateModule } from '../../../codegen/module.ts';
import type { Plan, Target } from '../../../codegen/plan/plan.ts';
import { recordLayout } from '../../../codegen/plan/record.ts';
import { completePlan } from '../heads/head-plans.ts';
import { featuresRead, type Head } from '../heads/heads.ts';
import { designPipeline } from '../../pipeline/design/design.ts';
import type { Recipe } from '../recipes/recipe.ts';

/** The bytes of a plan's module and tables together. */
export type Gauge = (plan: Plan) => Promise<number>;

export interface PlanSource {
  recipe: Recipe;
  channels: string[];
  targets: Target[];
}

// The whole portable library compiles to a small part of the first, and no character of generated
// text to as much as the second.
const MOST_LIBRARY_BYTES = 128 * 1024;
const MOST_BYTES_PER_CHARACTER = 4;

/** The plan computes only the features that the heads read. */
export function planOf({ recipe, channels, targets }: PlanSource, heads: Head[]): Plan {
  return completePlan(designPipeline(recipe, channels, featuresRead(heads)).plan, targets, heads);
}

function gaugeOf(flavour: Flavour): Gauge {
  return async (plan) => {
    const { wasm, tables } = await generateModule(plan, flavour);
    return wasm.length + tables.length;
  };
}

export const GAUGES = { accelerated: gaugeOf('accelerated'), portable: gaugeOf('portable') };

/** What can be known without the compiler: the tables exactly, and a bound on the module. */
export function uncompiledSize(plan: Plan): { tableBytes: number; mostModuleBytes: number } {
  const writer = new ModuleWriter(plan);
  writePipeline(writer, recordLayout(plan));
  const characters = JSON.stringify([writer.constants, writer.routines]).length;
  return {
    tableBytes: writer.tables.entries.reduce((sum, { bytes }) => sum + inWords(bytes), 0),
    mostModuleBytes: MOST_LIBRARY_BYTES + MOST_BYTES_PER_CHARACTER * characters,
  };
}

export async function fitsWithin(plan: Plan, budget: number, gauge: Gauge): Promise<boolean> {
  const { tableBytes, mostModuleBytes } = uncompiledSize(plan);
  if (tableBytes > budget) return false;
  return tableBytes + mostModuleBytes <= budget || (await gauge(plan)) <= budget;
}

/** Tables, and the rows within them, are filled out to whole words. */
export function inWords(bytes: number): number {
  return Math.ceil(bytes / 4) * 4;
}

/** Each unit has a bias, a gain and a byte for each weight. */
export function layerBytes(units: number, fanIn: number): number {
  return units * (8 + inWords(fanIn));
}
