import type { HeadPlan, Target } from '../../../codegen/plan/plan.ts';
import { saturate } from './arithmetic.ts';
import { MODELS, stageOf } from './registry.ts';

export interface ModelOutput {
  /** Intermediate results that the module also reports. */
  workings: { name: string; value: number }[];
  predictions: number[];
}

export interface HeadOutput extends ModelOutput {
  inputs: Uint8Array;
  saturated: number;
}

export function runHead(head: HeadPlan, targets: Target[], values: ArrayLike<number>): HeadOutput {
  const inputs = new Uint8Array(head.scalings.length / 3);
  let saturated = 0;
  for (let i = 0; i < inputs.length; i++) {
    const [source, centre, gain] = [
      head.scalings[3 * i],
      head.scalings[3 * i + 1],
      head.scalings[3 * i + 2],
    ];
    // A product too large to be exact saturates either way.
    const level = Math.floor(((values[source] - centre) * gain) / 2 ** 24 + 0.5);
    if (saturate(level, 8) !== level) saturated++;
    inputs[i] = saturate(level, 8) + 128;
  }
  const classCounts = head.targets.map((index) => {
    const target = targets[index];
    return target.kind === 'class' ? target.labels.length : 0;
  });
  return { inputs, saturated, ...stageOf(MODELS, head.model)(head.model, inputs, classCounts) };
}
