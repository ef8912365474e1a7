// Packs the integer reference's results as a module's output record, and names each word in which a
// board's record differs.

import type { Plan } from '../../../codegen/plan/plan.ts';
import { recordLayout } from '../../../codegen/plan/record.ts';
import { SIGNAL_CHECKS } from '../../../codegen/plan/usability.ts';
import { qualityBits } from '../../pipeline/features/quality.ts';
import type { ReferenceWindow } from '../../reference/integer/run.ts';

export interface Difference {
  stage: string;
  /** An electrode or a pair of electrodes. Absent for the model's own results. */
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
  const { usability } = window;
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
    ...(usability ? [usability.reasons, ...SIGNAL_CHECKS.map((name) => usability[name])] : []),
    ...headWords,
    ...window.values,
    ...window.probes.map(({ digest }) => digest),
  ]);
}

/** Yields a difference if the two values are not equal. */
function* check(
  place: Pick<Difference, 'stage' | 'channel' | 'name'>,
  board: number,
  reference: number,
): Generator<Difference> {
  if (board !== reference) yield { ...place, board, reference };
}

/** Every difference, in the order of computation, so that the first is nearest to the cause. */
export function* differences(
  plan: Plan,
  expected: ReferenceWindow,
  words: Int32Array,
): Generator<Difference> {
  const { digestsAt, qualityAt, valuesAt, saturatedAt, noveltyAt, reasonsAt, checksAt } =
    recordLayout(plan);
  const { probes, quality, values, saturated, novelty, usability } = expected;
  for (const [at, { stage, channel, digest }] of probes.entries())
    yield* check({ stage, channel, name: 'digest of the samples' }, words[digestsAt + at], digest);
  // The unused bits of the last quality word are compared too. They belong to no channel.
  for (let at = 0; at < quality.length * 8; at++) {
    const place = { stage: 'signal quality', channel: plan.channels.at(at), name: 'quality flags' };
    yield* check(place, qualityBits(words.subarray(qualityAt), at), qualityBits(quality, at));
  }
  for (const [at, { stage, channel, name }] of plan.values.entries())
    yield* check({ stage, channel, name }, words[valuesAt + at], values[at]);
  for (const index of plan.heads.keys()) yield* headDifferences(plan, index, expected, words);
  yield* check({ stage: 'scaling', name: 'saturated inputs' }, words[saturatedAt], saturated);
  yield* check({ stage: 'scaling', name: 'novelty' }, words[noveltyAt], novelty);
  if (!usability) return;
  for (const [at, name] of SIGNAL_CHECKS.entries())
    yield* check({ stage: 'usability', name }, words[checksAt + at], usability[name]);
  yield* check({ stage: 'usability', name: 'reasons' }, words[reasonsAt], usability.reasons);
}

function* headDifferences(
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
  for (const [at, byte] of bytesAt(inputsAt, inputs).entries()) {
    const value = at < inputs.length ? plan.values[scalings[3 * at]] : undefined;
    const place = { stage: 'scaling', channel: value?.channel, name: value?.name ?? 'padding' };
    yield* check(place, byte, inputs.at(at) ?? 0);
  }
  for (const [at, byte] of projection ? bytesAt(modelInputsAt, modelInputs).entries() : [])
    yield* check({ stage: 'projection', name: `component ${at + 1}` }, byte, modelInputs[at] ?? 0);
  const stage = model.kind;
  for (const [at, { name, value }] of workings.entries())
    yield* check({ stage, name }, words[workingsAt + at], value);
  for (const at of targets)
    yield* check({ stage, name: plan.targets[at].name }, words[at], expected.predictions[at]);
}
