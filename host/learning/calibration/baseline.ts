// Calibration makes each feature relative to the wearer's baseline. That is an affine map of each
// feature, so it folds into the scaling table and costs a board nothing at run time.

import { z } from 'zod';
import { int32s } from '../../../codegen/plan/fields.ts';
import type { Scaling } from '../scaling.ts';
import { VALUE_ONE } from '../../pipeline/encoding.ts';
import { clamp, saturate } from '../../reference/integer/arithmetic.ts';
import { mean } from '../../reference/float/statistics.ts';

export const calibrationSchema = z
  .strictObject({
    mode: z
      .enum(['mean', 'range'])
      .default('mean')
      .describe('Subtracts the mean at rest, or maps the range at rest to 0..1.'),
    seconds: z
      .number()
      .positive()
      .max(600)
      .default(30)
      .describe('How many seconds of the baseline are used.'),
  })
  .describe('Takes each feature relative to the wearer at rest.');

export type Calibration = z.infer<typeof calibrationSchema>;

/** A feature x becomes (x - origin) / span. Both are encoded as the feature is. */
export const baselineSchema = z.strictObject({ origins: int32s, spans: int32s });

export type Baseline = z.infer<typeof baselineSchema>;

/** The smallest span. A narrower one comes from having few windows, and would magnify noise. */
const MIN_SPAN = VALUE_ONE / 64;

function byColumn(rows: ArrayLike<number>[], reduce: (values: number[]) => number): Int32Array {
  return Int32Array.from({ length: rows[0].length }, (_, column) =>
    saturate(Math.round(reduce(rows.map((row) => row[column]))), 32),
  );
}

const lowest = (values: number[]): number => values.reduce((a, b) => Math.min(a, b));
const highest = (values: number[]): number => values.reduce((a, b) => Math.max(a, b));

/** `rest` holds the encoded features of each window at rest. */
export function measureBaseline(mode: Calibration['mode'], rest: ArrayLike<number>[]): Baseline {
  // One window has no range, so it is only subtracted.
  if (mode === 'mean' || rest.length === 1) {
    return { origins: byColumn(rest, mean), spans: byColumn(rest, () => VALUE_ONE) };
  }
  return {
    origins: byColumn(rest, lowest),
    spans: byColumn(rest, (values) => Math.max(highest(values) - lowest(values), MIN_SPAN)),
  };
}

/** The mean of the training wearers' baselines, used until a new wearer has calibrated. */
export function typicalBaseline(baselines: Baseline[]): Baseline {
  const origins = baselines.map((baseline) => baseline.origins);
  const spans = baselines.map((baseline) => baseline.spans);
  return { origins: byColumn(origins, mean), spans: byColumn(spans, mean) };
}

export function baselineColumns({ origins, spans }: Baseline, columns: number[]): Baseline {
  return {
    origins: Int32Array.from(columns, (column) => origins[column]),
    spans: Int32Array.from(columns, (column) => spans[column]),
  };
}

export function relativeTo(
  { origins, spans }: Baseline,
  features: ArrayLike<number>,
): Float64Array {
  return Float64Array.from(features, (value, column) =>
    saturate(((value - origins[column]) * VALUE_ONE) / spans[column], 32),
  );
}

/**
 * Folds a baseline into a scaling. The result, applied to uncalibrated features, gives what
 * `relative` gives on calibrated ones.
 */
export function foldBaseline(relative: Scaling, { origins, spans }: Baseline): Scaling {
  return {
    centres: relative.centres.map((centre, input) =>
      saturate(origins[input] + Math.round((centre * spans[input]) / VALUE_ONE), 32),
    ),
    gains: relative.gains.map((gain, input) =>
      clamp(Math.round((gain * VALUE_ONE) / spans[input]), 0, 2 ** 31 - 1),
    ),
  };
}

/** How many windows lie wholly in this much signal, but at least one. */
export function windowsWithin(
  seconds: number,
  { windowSeconds, hopSeconds }: { windowSeconds: number; hopSeconds: number },
): number {
  return Math.max(Math.floor((seconds - windowSeconds) / hopSeconds + 1e-9), 0) + 1;
}
