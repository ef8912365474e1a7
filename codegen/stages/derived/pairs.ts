// Values made from two earlier ones, such as left minus right.

import { z } from 'zod';
import type { ModuleWriter } from '../../generate/module-writer.ts';
import { count } from '../../plan/fields.ts';
import { defineStage } from '../stage.ts';

const pairs = z.array(z.tuple([count.max(0xffff), count.max(0xffff)]));

function emitPairs(
  stage: { kind: string; pairs: [number, number][] },
  writer: ModuleWriter,
  call: string,
): string[] {
  const { values } = writer.plan;
  writer.use('pairs', call);
  const rows = stage.pairs.map(([a, b]) => ({
    numbers: [a, b],
    comment: `${values[a].name}, ${values[b].name}`,
  }));
  return [`${call}(${writer.annotatedArray(`${stage.kind} pairs`, 'u16', rows)}, ${rows.length});`];
}

/** The first code less the second. */
export const difference = defineStage(
  'derived',
  z.strictObject({ kind: z.literal('difference'), pairs }),
  { emit: (stage, writer) => emitPairs(stage, writer, 'appendDifferences') },
);

/** Of two logarithms: the difference of the numbers that they stand for, as a signed logarithm. */
export const expandedDifference = defineStage(
  'derived',
  z.strictObject({ kind: z.literal('expandedDifference'), pairs }),
  { emit: (stage, writer) => emitPairs(stage, writer, 'appendExpandedDifferences') },
);
