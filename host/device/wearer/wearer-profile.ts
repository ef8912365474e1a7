// Encodes and decodes a wearer profile. docs/internals/wearer-profile.md gives the format.

import { z } from 'zod';
import {
  WEARER_PROFILE_BASE,
  WEARER_PROFILE_ENTRY_WORDS,
  WEARER_PROFILE_HEADER_WORDS,
} from '../../../codegen/plan/wearer-profile.ts';
import type { Description } from '../bundles/description.ts';
import { DeviceError } from '../../support/errors.ts';
import type { WearerHeadProfile } from '../../learning/calibration/wearer-profile.ts';
import { INPUT_LEVELS_PER_UNIT } from '../../learning/learner.ts';
import { csvLine } from '../../support/text/csv-writer.ts';

const MAGIC = 'EEGW';
const VERSION = 1;

/** The JSON part, which only the host reads. Enrolments are in the order of their rows. */
const notesSchema = z.object({
  calibration: z.object({ time: z.string(), windows: z.int() }).optional(),
  enrolments: z.array(
    z.object({
      time: z.string(),
      windows: z.int(),
      /** The ratings or the label, as the wearer reported them. */
      answers: z.record(z.string(), z.union([z.number(), z.string()])),
    }),
  ),
});

export type WearerProfile = z.infer<typeof notesSchema> & { heads: WearerHeadProfile[] };

export function emptyWearerProfile({ heads }: Description): WearerProfile {
  return { enrolments: [], heads: heads.map(() => ({ rows: [] })) };
}

/** The index of each enrolment's first row, followed by the total number of rows. */
export function rowBounds({ enrolments }: WearerProfile): number[] {
  return enrolments.reduce((bounds, { windows }, at) => [...bounds, bounds[at] + windows], [0]);
}

function roundUp(bytes: number, unit: number): number {
  return Math.ceil(bytes / unit) * unit;
}

function wordBytes(words: Iterable<number>): Uint8Array {
  return new Uint8Array(Int32Array.from(words).buffer);
}

/** Undefined for an empty profile, which is not stored. */
export function encodeWearerProfile({ heads, ...notes }: WearerProfile): Uint8Array | undefined {
  if (!notes.calibration && notes.enrolments.length === 0) return undefined;
  const parts: Uint8Array[] = [];
  let length = 4 * (WEARER_PROFILE_HEADER_WORDS + heads.length * WEARER_PROFILE_ENTRY_WORDS);
  const append = (...pieces: Uint8Array[]): number => {
    const start = length;
    for (const piece of pieces) {
      parts.push(Buffer.concat([piece], roundUp(piece.length, 4)));
      length += roundUp(piece.length, 4);
    }
    return start;
  };
  const entries = heads.flatMap(({ scalings, rows }) => {
    const answers = rows
      .at(0)
      ?.answers.flatMap((_, column) => rows.map((row) => row.answers[column]));
    return [
      scalings ? WEARER_PROFILE_BASE + append(wordBytes(scalings)) : 0,
      rows.length,
      WEARER_PROFILE_BASE + append(...rows.map(({ inputs }) => inputs)),
      WEARER_PROFILE_BASE + append(wordBytes(answers ?? [])),
    ];
  });
  const text = Buffer.from(JSON.stringify(notes));
  const header = wordBytes([VERSION, append(text), text.length, ...entries]);
  return Buffer.concat([Buffer.from(MAGIC), header, ...parts], roundUp(length, 8));
}

export function decodeWearerProfile(
  stored: Uint8Array | undefined,
  model: Description,
  port: string,
): WearerProfile {
  if (!stored) return emptyWearerProfile(model);
  const bytes = Buffer.from(stored);
  const wordsAt = (offset: number, length: number): Int32Array =>
    Int32Array.from({ length }, (_, word) => bytes.readInt32LE(offset + 4 * word));
  try {
    const [version, notesAt, notesBytes] = wordsAt(4, 3);
    if (bytes.toString('latin1', 0, 4) !== MAGIC || version !== VERSION) throw new RangeError();
    const heads = model.heads.map(({ targets, relative, row }, index): WearerHeadProfile => {
      const entry = 4 * (WEARER_PROFILE_HEADER_WORDS + index * WEARER_PROFILE_ENTRY_WORDS);
      const [scalingsAt, count, rowsAt, answersAt] = wordsAt(entry, WEARER_PROFILE_ENTRY_WORDS);
      if (count < 0 || count > bytes.length) throw new RangeError();
      const answers = wordsAt(answersAt - WEARER_PROFILE_BASE, count * targets.length);
      const width = row?.bytes ?? 0;
      const rowBytes = roundUp(width, 4);
      const rowAt = (at: number): Uint8Array =>
        wordBytes(wordsAt(rowsAt - WEARER_PROFILE_BASE + at * rowBytes, rowBytes / 4));
      return {
        scalings:
          relative && scalingsAt
            ? wordsAt(scalingsAt - WEARER_PROFILE_BASE, 3 * relative.sources.length)
            : undefined,
        rows: Array.from({ length: count }, (_, at) => ({
          inputs: rowAt(at).slice(0, width),
          answers: targets.map((_, column) => answers[column * count + at]),
        })),
      };
    });
    const notes = bytes.toString('utf8', notesAt, notesAt + notesBytes);
    return { ...notesSchema.parse(JSON.parse(notes)), heads };
  } catch {
    throw new DeviceError(
      `The board on ${port} holds a wearer's profile that this eegforge cannot read. Update eegforge.`,
    );
  }
}

/** A CSV line for each enrolled window: its answers, then the z-scores that the model reads. */
export function* enrolledLines(profile: WearerProfile): Generator<string> {
  const names = [...new Set(profile.enrolments.flatMap(({ answers }) => Object.keys(answers)))];
  const inputsOf = (row: number): number[] =>
    profile.heads.flatMap(({ rows }) => [...(rows.at(row)?.inputs ?? [])]);
  const inputNames = inputsOf(0).map((_, at) => `input${at + 1}`);
  yield csvLine(['enrolment', 'time', 'window', ...names, ...inputNames]);
  const bounds = rowBounds(profile);
  for (const [index, { time, windows, answers }] of profile.enrolments.entries()) {
    const reported = names.map((name) => answers[name] ?? '');
    for (let window = 0; window < windows; window++) {
      const scores = inputsOf(bounds[index] + window).map(
        (byte) => (byte - 128) / INPUT_LEVELS_PER_UNIT,
      );
      yield csvLine([index + 1, time, window, ...reported, ...scores]);
    }
  }
}
