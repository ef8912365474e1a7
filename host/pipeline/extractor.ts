import { generateModule } from '../../codegen/module.ts';
import type { Plan } from '../../codegen/plan/plan.ts';
import { recordLayout } from '../../codegen/plan/record.ts';
import { V8Engine } from '../runtime/v8.ts';

/** Gives each window's features, encoded, from the counts of the plan's channels. */
export type Extractor = (counts: Int32Array[]) => Int32Array[];

/** Models learn from what a board computes, so this runs the generated module itself. */
export async function makeExtractor(plan: Plan): Promise<Extractor> {
  const engine = new V8Engine(await generateModule(plan, 'portable'), plan.blockSamples);
  const { valuesAt, digestsAt } = recordLayout(plan);
  return (counts) =>
    Array.from(engine.stream(counts, { words: digestsAt }), ({ words }) =>
      Int32Array.from(plan.features, (index) => words[valuesAt + index]),
    );
}
