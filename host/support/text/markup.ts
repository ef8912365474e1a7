// HTML and XML templates that escape every value, unless it came from a template itself.

export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | Content[];

/** Control characters, and the bidirectional marks that would reverse the text after them. */
const UNPRINTABLE = /[^\P{Cc}\n\t]|\p{Bidi_Control}/gu;

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(sourceOf).join('');
  if (content === false || content === undefined) return '';
  return String(content)
    .replace(UNPRINTABLE, '\ufffd')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Attributes must be quoted. The indentation of the source is left out. */
export function html(pieces: TemplateStringsArray, ...contents: Content[]): Markup {
  const parts = pieces.map((piece, at) => piece.replace(/\n\s+/g, '\n') + sourceOf(contents[at]));
  return new Markup(parts.join(''));
}
