// Corrections to a log's markers. They lie in a file of their own, so that the log is never rewritten.

import { existsSync } from 'node:fs';
import { format, parse } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../support/errors.ts';
import { readFileWithin } from '../../support/files.ts';
import { decodeText } from '../../support/text/decode.ts';
import { jsonFault, quoted } from '../../support/text/hints.ts';
import { type Marker, mendingWord } from './markers.ts';

const FORMAT = 'eegforge-corrections';
const VERSION = 1;
const MAX_BYTES = 2 ** 22;

const correctionSchema = z.object({
  time: z.string(),
  /** The marker's line in the log, and its text there. */
  line: z.int().positive(),
  was: z.string(),
  text: z.string().trim().min(1),
});

const fileSchema = z.object({
  format: z.literal(FORMAT),
  version: z.literal(VERSION),
  corrections: z.array(correctionSchema),
});

export type Correction = z.infer<typeof correctionSchema>;

export function correctionsPath(log: string): string {
  const { dir, name } = parse(log);
  return format({ dir, name, ext: '.corrections.json' });
}

export function correctionsText(corrections: Correction[]): string {
  return `${JSON.stringify({ format: FORMAT, version: VERSION, corrections }, null, 2)}\n`;
}

/** Oldest first. */
export async function readCorrections(log: string): Promise<Correction[]> {
  const path = correctionsPath(log);
  if (!existsSync(path)) return [];
  const { text } = decodeText(await readFileWithin(path, MAX_BYTES));
  try {
    const content = JSON.parse(text);
    if (!(content?.version > VERSION)) return fileSchema.parse(content).corrections;
  } catch (error) {
    const cause =
      error instanceof z.ZodError
        ? `its ${z.core.toDotPath(error.issues[0].path) || 'content'} is missing or wrong`
        : jsonFault(error, text);
    throw new InputError(`${path} is damaged: ${cause}. Correct it, or copy it again.`);
  }
  throw new InputError(`${path} is of a later version than ${VERSION}. Update eegforge.`);
}

/** Changes the markers of `log` in place. */
export function applyCorrections(markers: Marker[], corrections: Correction[], log: string): void {
  for (const { line, was, text } of corrections) {
    const marker = markers.find((each) => each.line === line && each.text === was);
    if (!marker) {
      throw new InputError(
        `${correctionsPath(log)} corrects the marker ${quoted(was)} on line ${line} of ${log}, which is not there. ` +
          'Restore the log, or remove that correction.',
      );
    }
    const word = mendingWord(text);
    marker.dropped = word === 'drop';
    if (word !== 'drop') marker.correction = word === 'undo' ? undefined : text;
  }
}
