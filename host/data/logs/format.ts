// The schemas of a log's lines. docs/reference/logs.md gives the format.

import { z } from 'zod';

export const LOG_FORMAT = 'eegforge-log';
/** A log gets the earliest version that can hold it, so that older programs go on reading it. */
export const LOG_VERSIONS = { withModel: 1, signalOnly: 2 };
export const LOG_VERSION = LOG_VERSIONS.signalOnly;

/** A recording is personal data, so only its owner may read it. */
export const [PRIVATE_FILE, PRIVATE_FOLDER] = [0o600, 0o700];

const count = z.int().min(0);

/** Unknown keys and line types are ignored, so that a later eegforge may add them. */
export const headerSchema = z.object({
  format: z.literal(LOG_FORMAT),
  version: z.int(),
  subject: z.string().optional(),
  how: z.string().optional(),
  synthetic: z.boolean().optional(),
  cues: z.string().optional(),
  mendable: z.boolean().optional(),
});

export const LINE_SCHEMAS = {
  connected: z.object({
    board: z.string(),
    recipe: z.string(),
    imageCrc: count,
    sampleRate: z.number().positive(),
    windowSeconds: z.number(),
    hopSeconds: z.number(),
    profile: z.base64().optional(),
  }),
  stretch: z.object({
    stretch: count,
    /** The name of the signal file, in the log's folder. */
    file: z.string().regex(/^[^/\\]+$/),
    elapsed: z.number(),
    fromReset: z.boolean(),
  }),
  prediction: z.object({
    window: count,
    elapsed: z.number(),
    values: z.record(z.string(), z.union([z.number(), z.string()])),
    lost: count,
    words: z.array(z.int32()),
    place: z.object({ stretch: count, frame: count }).optional(),
  }),
  marker: z.object({ elapsed: z.number(), text: z.string() }),
  gap: z.object({ elapsed: z.number(), cause: z.string(), seconds: z.number() }),
};

export type Line<Type extends keyof typeof LINE_SCHEMAS> = z.infer<(typeof LINE_SCHEMAS)[Type]>;
