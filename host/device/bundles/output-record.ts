// The reference's results as an output record, and the meaning of each of its words.

import type { Plan } from '../../../codegen/plan/plan.ts';
import { recordLayout } from '../../../codegen/plan/record.ts';
import { qualityBits } from '../../pipeline/features/quality.ts';
import type { ReferenceWindow } from '../../reference/integer/run.ts';

export interface Difference {
  stage: string;
  /** An electrode or a pair. Absent for a model's own results. */
  channel?: string;
  /** The feature or result that differs. */
  name: string;
  board: number;
  reference: number;
}

function packed(bytes: Uint8Array): Int32Array {
  const words = new Int32Array(Math.ceil(bytes.length / 4));
  new Uint8Array(words.buffer).set(bytes);
  return words;
}

export function expectedRecord(window: ReferenceWindow): Int32Array {
  const headWords = window.heads.flatMap(({ inputs, modelInputs, workings }) => [
    ...packed(inputs),
    ...(modelInputs === inputs ? [] : packed(modelInputs)),
    ...workings.map(({ value }) => value),
  ]);
  return Int32Array.from([
    ...window.predictions,
    window.saturated,
    window.novelty,
    ...window.quality,
    ...headWords,
    ...window.values,
    ...window.probes.map(({ digest }) => digest),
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
  // Spare bits of the last word are compared too, and have no channel.
  for (let at = 0; at < expected.quality.length * 8; at++) {
    yield {
      stage: 'signal quality',
      channel: plan.channels.at(at),
      name: 'quality flags',
      board: qualityBits(words.subarray(layout.qualityAt), at),
      reference: qualityBits(expected.quality, at),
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
  for (const index of plan.heads.keys()) yield* headEntries(plan, index, expected, words);
  for (const [name, at, reference] of [
    ['saturated inputs', layout.saturatedAt, expected.saturated],
    ['novelty', layout.noveltyAt, expected.novelty],
  ] as const) {
    yield { stage: 'scaling', name, board: words[at], reference };
  }
}

function* headEntries(
  plan: Plan,
  index: number,
  expected: ReferenceWindow,
  words: Int32Array,
): Generator<Difference> {
  const { scalings, projection, model, targets } = plan.heads[index];
  const { inputsAt, modelInputsAt, workingsAt } = recordLayout(plan).heads[index];
  const { inputs, modelInputs, workings } = expected.heads[index];
  const bytesAt = (at: number, { length }: Uint8Array): Uint8Array =>
    new Uint8Array(words.slice(at, at + Math.ceil(length / 4)).buffer);
  for (const [input, board] of bytesAt(inputsAt, inputs).entries()) {
    const value = input < inputs.length ? plan.values[scalings[3 * input]] : undefined;
    const name = value?.name ?? 'padding';
    yield {
      stage: 'scaling',
      channel: value?.channel,
      name,
      board,
      reference: inputs.at(input) ?? 0,
    };
  }
  for (const [at, board] of projection ? bytesAt(modelInputsAt, modelInputs).entries() : []) {
    yield {
      stage: 'projection',
      name: `component ${at + 1}`,
      board,
      reference: modelInputs.at(at) ?? 0,
    };
  }
  for (const [at, { name, value }] of workings.entries()) {
    yield { stage: model.kind, name, board: words[workingsAt + at], reference: value };
  }
  for (const target of targets) {
    const { name } = plan.targets[target];
    yield {
      stage: model.kind,
      name,
      board: words[target],
      reference: expected.predictions[target],
    };
  }
}
