// Callers in plain JavaScript have no type checker, and a misspelt option must not pass unseen.

import { z } from 'zod';
import { SPLITS, type SplitName } from '../../learning/experiments/split-names.ts';
import { InputError } from '../../support/errors.ts';
import { type Reporter, silentReporter } from '../../support/reporter.ts';

const positive = z.number().positive().optional();
const whole = z.int().positive().optional();
const text = z.string().optional();
const names = z.array(z.string()).optional();

const common = z.strictObject({ reporter: z.custom<Reporter>().default(silentReporter) });

export const dataOptions = common.extend({
  rate: positive,
  ratingScale: z
    .strictObject({ min: z.number(), max: z.number() })
    .refine(({ min, max }) => min < max, 'min must be below max')
    .optional(),
  channelNames: names,
  unit: text,
  ratings: text,
});

export const trainOptions = common.extend({
  recipe: z.union([z.string(), z.looseObject({})]).default('galvao-knn'),
  channels: names,
  flashBudget: whole,
  portable: z.boolean().optional(),
  seed: z.int32().nonnegative().default(1),
  cache: z.boolean().default(true),
});

export const evaluateOptions = trainOptions
  .extend({
    split: z.enum(Object.keys(SPLITS) as SplitName[]).optional(),
    test: z.unknown().optional(),
  })
  .refine(({ split, test }) => !(split && test), 'give split or test, not both');

export const buildOptions = z.strictObject({ board: z.string(), portable: z.boolean().optional() });

export const connectOptions = common
  .extend({
    port: text,
    baud: whole,
    emulate: text,
    replay: z.strictObject({ path: z.string(), rate: positive, speed: positive }).optional(),
  })
  .refine(({ port, emulate }) => !(port && emulate), 'give port or emulate, not both')
  .refine(({ replay, emulate }) => !replay || emulate, 'replay needs emulate');

export const verifyOptions = dataOptions.extend({ data: text, windows: whole });

export function checked<Options>(
  schema: z.ZodType<Options>,
  options: unknown,
  caller: string,
): Options {
  const result = schema.safeParse(options);
  if (result.success) return result.data;
  throw new InputError(`The options of ${caller} are wrong:\n${z.prettifyError(result.error)}`);
}
