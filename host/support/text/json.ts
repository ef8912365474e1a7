import { messageOf } from '../errors.ts';

/** What `JSON.parse` complained of, with a line in the place of its count of characters. */
export function jsonFault(error: unknown, text: string): string {
  return messageOf(error).replace(
    /(?: in JSON)? at position (\d+).*/,
    (_, at: string) => ` on line ${text.slice(0, Number(at)).split(/\r\n?|\n/).length}`,
  );
}
