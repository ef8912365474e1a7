// The text of the markers that a user types while recording.

import { InputError } from '../../support/errors.ts';

/** The text of a marker made by a bare key press. It notes a moment, and labels nothing. */
export const PLAIN_MARKER = 'mark';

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
