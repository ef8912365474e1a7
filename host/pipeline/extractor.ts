import { generateModule } from '../../codegen/module.ts';
import type { Plan } from '../../codegen/plan/plan.ts';
import { recordLayout } from '../../codegen/plan/record.ts';
import { lostChannels } from '../features/quality.ts';
import { V8Engine } from '../runtime/v8.ts';

/** From the counts of the plan's channels: each window's encoded features and lost electrodes. */
export type Extractor = (counts: Int32Array[]) => { features: Int32Array; lost: string[] }[];

/** Models learn from what a board computes, so this runs the generated module itself. */
export async function makeExtractor(plan: Plan): Promise<Extractor> {
  const engine = new V8Engine(await generateModule(plan, 'portable'), plan.blockSamples);
  const { qualityAt, valuesAt, digestsAt } = recordLayout(plan);
  return (counts) =>
    Array.from(engine.stream(counts, { words: digestsAt }), ({ words }) => ({
      features: Int32Array.from(plan.features, (index) => words[valuesAt + index]),
      lost: lostChannels(words.subarray(qualityAt), plan.channels),
    }));
}
