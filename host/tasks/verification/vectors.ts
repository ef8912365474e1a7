// Golden vectors: streams of samples, each with the records that the integer reference gave.

import { z } from 'zod';
import { int32s, name } from '../../../codegen/plan/fields.ts';
import { type Plan, planSchema } from '../../../codegen/plan/plan.ts';
import { recordLayout } from '../../../codegen/plan/record.ts';
import { runReference } from '../../reference/integer/run.ts';
import { damaged, readContainer, writeContainer } from '../../support/container.ts';
import { CheckError, InputError } from '../../support/errors.ts';
import type { Reporter } from '../../support/reporter.ts';
import type { TestSignal } from './compare.ts';
import { differences, expectedRecord } from '../../device/bundles/output-record.ts';

const { channels, sampleRate, countExponent, windowSamples, hopSamples } = planSchema.shape;
const formatSchema = z.object({ channels, sampleRate, countExponent, windowSamples, hopSamples });

const streamSchema = z.object({
  name,
  traced: z.boolean(),
  counts: z.array(int32s),
  records: z.array(int32s).min(1),
});

const vectorsSchema = z.object({
  recipe: name,
  format: formatSchema,
  streams: z.array(streamSchema).min(1),
});

type Vectors = z.infer<typeof vectorsSchema>;

export async function makeVectors(
  plan: Plan,
  testSignals: (AsyncIterable<TestSignal> | Iterable<TestSignal>)[],
  reporter: Reporter,
): Promise<Vectors> {
  const streams: Vectors['streams'] = [];
  reporter.progress('Running the reference');
  for (const group of testSignals) {
    for await (const { name: title, counts, traced = false } of group) {
      const records = Array.from(runReference(plan, counts, traced), expectedRecord);
      streams.push({ name: title, traced, counts, records });
    }
  }
  return { recipe: plan.recipe, format: formatSchema.parse(plan), streams };
}

export function writeVectors(path: string, vectors: Vectors): Promise<void> {
  return writeContainer('vectors', path, vectors);
}

export async function readVectors(path: string): Promise<Vectors> {
  const vectors = await readContainer('vectors', path, vectorsSchema);
  const { format, streams } = vectors;
  const isWhole = ({ counts, records }: Vectors['streams'][number]): boolean =>
    counts.length === format.channels.length &&
    counts.every(({ length }) => length === counts[0].length) &&
    Math.floor((counts[0].length - format.windowSamples) / format.hopSamples) ===
      records.length - 1;
  if (streams.every(isWhole)) return vectors;
  throw damaged('vectors', path, 'its samples do not fit its answers');
}

/** Vectors from before 0.3.0 say nothing of usability, and still check all the rest of a model. */
function asStored(plan: Plan, record: Int32Array, traced: boolean): Plan {
  const older = { ...plan, usability: undefined };
  const { words, digestsAt } = recordLayout(older);
  return record.length === (traced ? words : digestsAt) ? older : plan;
}

/**
 * Checks that the reference gives the stored answers for this plan. A board that then matches the
 * reference matches the vectors too, and a mismatch can be traced to a stage.
 */
export function requireAnswers(whole: Plan, { format, streams }: Vectors, path: string): void {
  const remedy =
    'If the model was meant to change, make the vectors again with `eegforge vectors`.';
  const own = formatSchema.parse(whole);
  for (const key of formatSchema.keyof().options) {
    if (JSON.stringify(format[key]) === JSON.stringify(own[key])) continue;
    throw new InputError(
      `${path} is for another model: it has the ${key} ${format[key]}, and this bundle ${own[key]}. ${remedy}`,
    );
  }
  for (const { name: title, counts, traced, records } of streams) {
    const plan = asStored(whole, records[0], traced);
    let window = 0;
    for (const expected of runReference(plan, counts, traced)) {
      const stored = records[window];
      const sameLength = expectedRecord(expected).length === stored.length;
      const [first] = sameLength ? differences(plan, expected, stored) : [];
      if (first || !sameLength) {
        const detail = first
          ? `${first.name} (${first.stage}) is ${first.reference}, not ${first.board}`
          : 'they are of a model with another number of features, inputs or targets';
        throw new CheckError(
          `This bundle does not give the answers in ${path}: in window ${window} of ${title}, ${detail}. ${remedy}`,
        );
      }
      window++;
    }
  }
}

export interface VectorFacts {
  recipe: string;
  channels: string[];
  windows: number;
  streams: { name: string; windows: number }[];
}

export function vectorFacts({ recipe, format, streams }: Vectors): VectorFacts {
  return {
    recipe,
    channels: format.channels,
    windows: streams.reduce((sum, { records }) => sum + records.length, 0),
    streams: streams.map(({ name: title, records }) => ({ name: title, windows: records.length })),
  };
}
