// Values made from two earlier ones, such as left minus right.

import { z } from 'zod';
import type { ModuleWriter } from '../../generate/module-writer.ts';
import { count, shift } from '../../plan/fields.ts';
import { defineStage } from '../stage.ts';

const pairs = z.array(z.tuple([count.max(0xffff), count.max(0xffff)]));

function emitPairs(
  stage: { kind: string; pairs: [number, number][] },
  writer: ModuleWriter,
  call: string,
  ...settings: (number | boolean)[]
): string[] {
  const { values } = writer.plan;
  writer.use('pairs', call);
  const rows = stage.pairs.map(([a, b]) => ({
    numbers: [a, b],
    comment: `${values[a].name}, ${values[b].name}`,
  }));
  const list = writer.annotatedArray(`${stage.kind} pairs`, 'u16', rows);
  return [`${call}(${[list, rows.length, ...settings].join(', ')});`];
}

/** The first code less the second. */
export const difference = defineStage(
  'derived',
  z.strictObject({ kind: z.literal('difference'), pairs }),
  { emit: (stage, writer) => emitPairs(stage, writer, 'appendDifferences') },
);

/**
 * Of two logarithms: the difference of the numbers that they stand for, in units of
 * 2^unitExponent, as a signed logarithm.
 */
export const expandedDifference = defineStage(
  'derived',
  z.strictObject({ kind: z.literal('expandedDifference'), pairs, unitExponent: shift }),
  {
    emit: (stage, writer) =>
      emitPairs(stage, writer, 'appendExpandedDifferences', stage.unitExponent),
  },
);

/** Of two signed logarithms: the difference of the numbers, as a signed logarithm. */
export const signedDifference = defineStage(
  'derived',
  z.strictObject({ kind: z.literal('signedDifference'), pairs }),
  { emit: (stage, writer) => emitPairs(stage, writer, 'appendSignedDifferences') },
);

/** The first number over the second, of linear values or of signed logarithms. */
export const ratio = defineStage(
  'derived',
  z.strictObject({ kind: z.literal('ratio'), pairs, ofSignedLogs: z.boolean() }),
  { emit: (stage, writer) => emitPairs(stage, writer, 'appendRatios', stage.ofSignedLogs) },
);
