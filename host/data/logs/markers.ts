// The text of the markers that a user types while recording.

import { InputError } from '../../support/errors.ts';

/** The text of a marker made by a bare key press. It notes a moment, and labels nothing. */
export const PLAIN_MARKER = 'mark';

const MENDING_WORDS = ['undo', 'drop', 'redo'] as const;

/** As a log holds it. */
export interface Marker {
  elapsed: number;
  text: string;
  line: number;
  origin: string;
  /** What it was later changed to. */
  correction?: string;
  /** The signal that it labels is to be left out. */
  dropped?: boolean;
}

/** A marker must fit one record of a signal file. */
export const MAX_MARKER_BYTES = 96;

/** One line with no control characters, which BDF+ uses as separators. */
export function markerText(typed: string): string {
  const text = typed.replace(/[\p{Cc}\p{Cs}\s]+/gu, ' ').trim() || PLAIN_MARKER;
  const bytes = Buffer.byteLength(text);
  if (bytes <= MAX_MARKER_BYTES) return text;
  throw new InputError(
    `That marker has ${bytes} bytes, and the limit is ${MAX_MARKER_BYTES}. Shorten it.`,
  );
}

export function mendingWord(text: string): (typeof MENDING_WORDS)[number] | undefined {
  return MENDING_WORDS.find((word) => word === text.trim().toLowerCase());
}

/** A note is for people, and labels nothing. */
export const isNote = (text: string): boolean => text.startsWith('# ');

/** The text as a note, cut to fit a marker. */
export function noteOf(text: string): string {
  const note = isNote(text) ? text : `# ${text}`;
  return note.slice(0, new TextEncoder().encodeInto(note, new Uint8Array(MAX_MARKER_BYTES)).read);
}
