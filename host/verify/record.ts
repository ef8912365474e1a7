// The reference's results as an output record, and the meaning of each of its words.

import type { Plan } from '../../codegen/plan/plan.ts';
import { recordLayout } from '../../codegen/plan/record.ts';
import type { ReferenceWindow } from '../reference/integer/run.ts';

export interface Difference {
  stage: string;
  /** An electrode or a pair. Absent for a model's own results. */
  channel?: string;
  /** The feature or result that differs. */
  name: string;
  board: number;
  reference: number;
}

export function expectedRecord({
  predictions,
  heads,
  values,
  probes,
}: ReferenceWindow): Int32Array {
  const headWords = heads.flatMap(({ saturated, inputs, workings }) => {
    const padded = new Uint8Array(Math.ceil(inputs.length / 4) * 4);
    padded.set(inputs);
    return [saturated, ...new Int32Array(padded.buffer), ...workings.map(({ value }) => value)];
  });
  return Int32Array.from([
    ...predictions,
    ...headWords,
    ...values,
    ...probes.map(({ digest }) => digest),
  ]);
}

/** Every difference, in the order of computing, so that the first is nearest to the cause. */
export function* differences(
  plan: Plan,
  expected: ReferenceWindow,
  words: Int32Array,
): Generator<Difference> {
  for (const entry of entries(plan, expected, words))
    if (entry.board !== entry.reference) yield entry;
}

function* entries(plan: Plan, expected: ReferenceWindow, words: Int32Array): Generator<Difference> {
  const layout = recordLayout(plan);
  for (const [index, { stage, channel, digest }] of expected.probes.entries()) {
    yield {
      stage,
      channel,
      name: 'digest of the samples',
      board: words[layout.digestsAt + index],
      reference: digest,
    };
  }
  for (const [index, { stage, channel, name }] of plan.values.entries()) {
    yield {
      stage,
      channel,
      name,
      board: words[layout.valuesAt + index],
      reference: expected.values[index],
    };
  }
  for (const [index, { scalings, model, targets }] of plan.heads.entries()) {
    const { inputsAt, saturatedAt, workingsAt } = layout.heads[index];
    const { inputs, saturated, workings } = expected.heads[index];
    const bytes = new Uint8Array(words.slice(inputsAt, workingsAt).buffer);
    for (const [input, board] of bytes.entries()) {
      const value = input < inputs.length ? plan.values[scalings[3 * input]] : undefined;
      yield {
        stage: 'scaling',
        channel: value?.channel,
        name: value?.name ?? 'padding',
        board,
        reference: inputs.at(input) ?? 0,
      };
    }
    yield {
      stage: 'scaling',
      name: 'saturated inputs',
      board: words[saturatedAt],
      reference: saturated,
    };
    for (const [at, { name, value }] of workings.entries()) {
      yield { stage: model.kind, name, board: words[workingsAt + at], reference: value };
    }
    for (const target of targets) {
      yield {
        stage: model.kind,
        name: plan.targets[target].name,
        board: words[target],
        reference: expected.predictions[target],
      };
    }
  }
}
