// Explains a JSON syntax error.

import { messageOf } from '../errors.ts';

/** The message of `JSON.parse`, with a line number in the place of its character position. */
export function jsonFault(error: unknown, text: string): string {
  return messageOf(error).replace(
    /(?: in JSON)? at position (\d+).*/,
    (_, at: string) => ` on line ${text.slice(0, Number(at)).split(/\r\n?|\n/).length}`,
  );
}
