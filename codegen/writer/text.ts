// Pieces of generated text. Users choose the names of recipes, channels and bands, so such a name
// enters a comment or an identifier only through these functions, and can never be read as code.

/** A call in the generated code. Whatever it names from the library is imported automatically. */
export function call(name: string, ...operands: string[]): string {
  return `${name}(${operands.join(', ')})`;
}

/** Text that cannot end its comment or its line. */
export function commentText(text: string): string {
  return text.replace(/[^\p{L}\p{N} .,:;_()+=<>^'-]/gu, '?');
}

function wordsOf(text: string): string[] {
  return text.replace(/([a-z])([A-Z])/g, '$1 $2').match(/[A-Za-z0-9]+/g) ?? ['unnamed'];
}

export function constantName(text: string): string {
  return wordsOf(text).join('_').toUpperCase().replace(/^\d/, '_$&');
}

/** `verb` must be the generator's own word, so that the name cannot start with a digit. */
export function functionName(verb: string, text: string): string {
  const words = wordsOf(text).map((word) => word[0].toUpperCase() + word.slice(1));
  return verb + words.join('');
}
